#include <ssdcosim/models/channel/timing_monitor.h>

#include <fmt/core.h>

#include <utility>

namespace ssdcosim {
namespace {

bool is_allowed_while_busy(const BusPhase& first) {
  return first.kind == BusPhase::Kind::command &&
         (first.code == 0x70 || first.code == 0x78 || first.code == 0x61);
}

}  // namespace

void TimingMonitor::write(const BusTenure& tenure) {
  ++findings_.checked;
  if (tenure.start < bus_free_) flag(tenure, "another die still has the bus");
  bus_free_ = std::max(bus_free_, tenure.end);
  if (tenure.phases.empty()) return;

  Die& die = dies_[tenure.way];
  const BusPhase& first = tenure.phases.front();
  if (first.start < ready_for(tenure) && !is_allowed_while_busy(first))
    flag(tenure, "the die is busy");
  check_wait(tenure, "tCS", first.start - tenure.start, minimums_.t_cs);
  check_wait(tenure, "tWB", first.start - die.confirmed, minimums_.t_wb);
  const BusPhase* before = nullptr;
  for (const BusPhase& phase : tenure.phases)
    check_phase(tenure, phase, std::exchange(before, &phase));
  if (!tenure.sets_busy) return;
  die.ready = tenure.ready;
  die.confirmed = tenure.phases.back().end;
  if (tenure.plane_ready) {
    die.planes[tenure.plane] = *tenure.plane_ready;
  } else {
    die.planes.clear();
  }
}

Time TimingMonitor::ready_for(const BusTenure& tenure) {
  const Die& die = dies_[tenure.way];
  if (!tenure.plane_ready || die.planes.empty()) return die.ready;
  const auto plane = die.planes.find(tenure.plane);
  return plane == die.planes.end() ? long_ago : plane->second;
}

void TimingMonitor::check_phase(const BusTenure& tenure, const BusPhase& phase,
                                const BusPhase* before) {
  using enum BusPhase::Kind;
  const Time gap = phase.start - (before != nullptr ? before->end : long_ago);
  const Time each = (phase.end - phase.start + Time(1)) / phase.cycles;
  const auto period = [](double rate) { return Time(static_cast<std::int64_t>(1e12 / rate)); };
  switch (phase.kind) {
    case command:
    case address:
      check_wait(tenure, "tRHW", phase.start - output_ended_, minimums_.t_rhw);
      check_wait(tenure, "a command or address cycle", each, minimums_.cycle);
      return;
    case data_in:
      check_wait(tenure, "tADL", gap, minimums_.t_adl);
      check_wait(tenure, "a data cycle", each, period(minimums_.in_rate));
      return;
    case data_out:
      check_wait(tenure, "tCCS", gap, minimums_.t_ccs);
      check_wait(tenure, "tRR", phase.start - ready_for(tenure), minimums_.t_rr);
      check_wait(tenure, "a data cycle", each, period(minimums_.out_rate));
      break;
    case status_out:
      check_wait(tenure, "tWHR", gap, minimums_.t_whr);
      break;
  }
  output_ended_ = phase.end;
}

void TimingMonitor::check_wait(const BusTenure& tenure, std::string_view name, Time waited,
                               Time minimum) {
  if (waited >= minimum) return;
  flag(tenure, fmt::format("{} is {:g} ns and must be at least {:g} ns", name,
                           microseconds(waited) * 1e3, microseconds(minimum) * 1e3));
}

void TimingMonitor::flag(const BusTenure& tenure, const std::string& problem) {
  findings_.add(fmt::format("channel {}, die {}, at {:.3f} us: {}", tenure.channel, tenure.way,
                            microseconds(tenure.start), problem));
}

}  // namespace ssdcosim
