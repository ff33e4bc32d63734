#include <ssdcosim/traces/screen.h>
#include <ssdcosim/traces/text/names.h>

#include <fmt/format.h>

#include <algorithm>

namespace ssdcosim::traces {

bool Screen::next(Record& record) {
  if (!typical_) {
    read_ahead(ahead_.capacity());
    std::vector<Timestamp> times;
    for (const Item& item : ahead_) times.push_back(item.time);
    if (times.empty()) return false;
    std::sort(times.begin(), times.end());
    typical_ = latest_ = times[(times.size() - 1) / 2];
  }
  while (passed_ < selection_.most_records) {
    read_ahead(2);
    if (ahead_.empty()) break;
    record = ahead_.front().record;
    const Timestamp time = ahead_.front().time;
    const std::uint64_t position = ahead_.front().position;
    ahead_.pop_front();
    if (const char* fault = fault_in_time(time)) {
      reject(BadRecord(fmt::format("{}: {}", parser_->place(position), fault)));
      continue;
    }
    latest_ = origin_ ? std::max(latest_, time) : time;
    if (!origin_) origin_ = time;
    record.time = Picoseconds(static_cast<std::int64_t>(time - *origin_));
    if (record.time - selection_.reorder_window > selection_.end) break;
    if (!is_selected_[record.device] || record.time >= selection_.end ||
        (selection_.start > Picoseconds{} && record.time < selection_.start))
      continue;
    ++passed_;
    return true;
  }
  return false;
}

void Screen::tell_omissions(const Notify& notify) const {
  parser_->tell_omissions(notify);
  if (skipped_lines_ > 0)
    notify(fmt::format("bad lines skipped: {}. The first is {}", skipped_lines_, first_skipped_));
}

void Screen::read_ahead(std::size_t count) {
  while (ahead_.size() < count && !at_end_) {
    try {
      Entry entry;
      at_end_ = !parser_->next(entry);
      if (at_end_) return;
      if (entry.kind == Kind::flush) entry.first_sector = entry.sectors = 0;
      ahead_.push_back({{entry.kind,
                         number_of(entry.device),
                         entry.first_sector,
                         entry.sectors,
                         {},
                         entry.placement},
                        entry.time,
                        parser_->position()});
    } catch (const BadRecord& problem) {
      reject(problem);
    }
  }
}

std::uint64_t Screen::number_of(std::string_view device) {
  constexpr std::size_t most_devices = 65536;
  constexpr std::size_t longest_name = 1024;
  if (!devices_.empty() && last_spelling_ == device) return last_device_;
  last_spelling_ = device;
  if (const auto known = device_numbers_.find(last_spelling_); known != device_numbers_.end())
    return last_device_ = known->second;
  if (device_numbers_.size() >= most_devices || device.size() > longest_name) {
    throw TraceError(
        fmt::format("{}: a trace may have {} devices, with names of {} bytes; check that its "
                    "format is the right one",
                    parser_->place(parser_->position()), most_devices, longest_name));
  }
  const std::string name = canonical_name(device);
  const auto [known, is_new] = device_numbers_.try_emplace(name, devices_.size());
  last_device_ = known->second;
  device_numbers_.try_emplace(last_spelling_, last_device_);
  if (is_new) {
    devices_.push_back(name);
    const std::string wanted = canonical_name(selection_.device);
    is_selected_.push_back(wanted.empty() || name == wanted || name.ends_with("_" + wanted));
  }
  return last_device_;
}

const char* Screen::fault_in_time(Timestamp time) const {
  const Timestamp distance = time - origin_.value_or(*typical_);
  if (distance > longest_run.count() || -distance > longest_run.count()) {
    return "the time is over 100 days from the first records', so it has wrapped or "
           "trace.time_unit is wrong";
  }
  const Timestamp window = selection_.reorder_window.count();
  if (origin_ && time < latest_ - window)
    return "time steps back by more than trace.reorder_window; sort the trace or widen that";
  const bool comes_back = !ahead_.empty() && ahead_.front().time < time - window &&
                          (!origin_ || ahead_.front().time >= latest_ - window);
  return time > latest_ + window && comes_back
             ? "the time is ahead of its neighbours' by more than trace.reorder_window"
             : nullptr;
}

void Screen::reject(const BadRecord& problem) {
  if (!selection_.skips_bad_lines) {
    throw TraceError(fmt::format(
        "{}. Mend it, or skip such records with --set trace.skip_bad_lines=true", problem.what()));
  }
  if (skipped_lines_ == 0) first_skipped_ = problem.what();
  skipped_lines_ += problem.lines;
}

}  // namespace ssdcosim::traces
