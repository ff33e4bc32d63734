#include <ssdcosim/models/controller/critical_path.h>

#include <algorithm>

namespace ssdcosim {
namespace {

/// Bounds memory. A stall that is forgotten before its commands complete counts as the CPU's time.
constexpr std::size_t remembered_stalls = 65536;

Time scaled(Time time, Time part, Time whole) {
  if (part == whole) return time;
  return Time(static_cast<std::int64_t>(static_cast<double>(time.count()) * seconds(part) /
                                        seconds(whole)));
}

}  // namespace

void CriticalPath::note_stall(Ticket job, Time from, Time to) {
  if (to <= from) return;
  Breakdown breakdown;
  Time time = to;
  for (const Job* step = ring_.find(job); step != nullptr && time > from;
       step = ring_.find(step->critical)) {
    time = unwind(*step, false, time, from, breakdown);
  }
  if (stalls_.size() == remembered_stalls) stalls_.pop_front();
  stalls_.push_back({from, to, breakdown});
}

Breakdown CriticalPath::explain(const Job& completion) {
  Breakdown breakdown;
  // The path leaves the command's own jobs only for the time after the last of them was posted.
  const JobNotes& command = ring_.notes(completion.ticket);
  const Job* own = &completion;
  Time time = completion.ready;
  for (const Job* step = ring_.find(completion.critical); step != nullptr && time > own->posted;
       step = ring_.find(step->critical)) {
    const bool is_own = step->ticket >= command.first_ticket && step->ticket < completion.ticket;
    if (is_own) own = step;
    time = unwind(*step, is_own, time, own->posted, breakdown);
  }
  explain_firmware(command.arrived, time, own->dram_stall, breakdown);
  return breakdown;
}

Time CriticalPath::unwind(const Job& job, bool is_own, Time time, Time floor,
                          Breakdown& breakdown) {
  const Time end = time;
  floor = std::min(time, std::max(floor, job.ready));
  const auto take = [&](Part part, Time most) {
    const Time taken = std::min(most, time - floor);
    breakdown.parts[part] += taken;
    time -= taken;
    return taken;
  };
  // To wait for another request's operation is to wait for its die and its channel.
  const Part array = is_own ? Part::array : Part::die_wait;
  const Part transfer = is_own ? Part::transfer : Part::channel_wait;
  const Operation operation = job.descriptor.operation;
  const bool is_write = operation == Operation::program || operation == Operation::erase;
  // Whoever wanted only a program's frame did not wait for its array.
  if (is_write && time >= job.reached[Milestone::done]) take(array, job.spent.array);
  take(Part::dram, job.spent.dram);
  if (!is_write && operation != Operation::read) {
    take(operation == Operation::clear || operation == Operation::copy ? Part::dram : Part::link,
         Time::max());
    return time;
  }
  take(transfer, job.spent.transfer);
  take(Part::channel_wait, job.spent.channel_wait);
  if (!is_write) take(array, job.spent.array);
  const Time waited = take(Part::die_wait, Time::max());
  breakdown.behind_collection += is_collection(job.descriptor.cause)
                                     ? end - time
                                     : std::min(waited, job.spent.behind_collection);
  return time;
}

/// While the ring was full, the firmware's time went to whatever held the ring up.
void CriticalPath::explain_firmware(Time from, Time to, Time dram_stall, Breakdown& breakdown) {
  Time left = to - from;
  for (auto stall = stalls_.rbegin(); stall != stalls_.rend() && stall->to > from; ++stall) {
    const Time overlap = std::min(to, stall->to) - std::max(from, stall->from);
    if (overlap <= Time{}) continue;
    const Time length = stall->to - stall->from;
    for (std::size_t part = 0; part < breakdown.parts.values.size(); ++part) {
      const Time share =
          std::min(left, scaled(stall->breakdown.parts.values[part], overlap, length));
      breakdown.parts.values[part] += share;
      left -= share;
    }
    breakdown.behind_collection += scaled(stall->breakdown.behind_collection, overlap, length);
  }
  const Time in_dram = std::min(left, dram_stall);
  breakdown.parts[Part::dram] += in_dram;
  breakdown.parts[Part::cpu] += left - in_dram;
}

}  // namespace ssdcosim
