// The channel engine's two ways of serving several reads in one array time: from a page that is in
// the register already, and on planes that read independently.
#include <ssdcosim/models/controller/channel_engine.h>

namespace ssdcosim {
namespace {

/// Keeps the readers of one popular page from holding their die for ever.
constexpr std::uint32_t most_sharers = 64;

}  // namespace

void ChannelEngine::note_loaded(Die& die, const Batch& batch) {
  die.loaded.clear();
  die.sharers = 0;
  for (const ActiveJob& active : batch) die.loaded.push_back(active.job->descriptor.page);
}

void ChannelEngine::forget_loaded(Die& die) {
  die.loaded.clear();
  for (Die& plane : planes_of(die)) plane.loaded.clear();
}

bool ChannelEngine::share_reads(Die& die, Time time) {
  const std::uint32_t before = die.sharers;
  for (const PhysicalPage page : die.loaded) {
    for (; die.sharers < most_sharers; ++die.sharers) {
      Job* read = die.whole->queue.pop_read_of(page);
      if (read == nullptr) break;
      join(*die.whole, *read, die.front, time);
      die.front.back().shares = true;
    }
  }
  core_.service.shared_reads += die.sharers - before;
  return die.sharers > before;
}

bool ChannelEngine::read_by_plane(Die& die, Time time) {
  const std::span<Die> planes = planes_of(die);
  const auto is_busy = [](const Die& plane) { return plane.stage != Stage::idle; };
  for (std::uint32_t number = 0; number < planes_; ++number) {
    Die& plane = planes[number];
    if (is_busy(plane)) continue;
    plane.front.clear();
    time = std::max(time, die.quiet_until);
    if (share_reads(plane, time)) {
      join_bus_queue(plane, time);
    } else if (Job* read = die.queue.pop_read_in(number, !die.suspended.empty())) {
      if (std::any_of(planes.begin(), planes.end(), is_busy)) ++core_.service.overlapped_reads;
      join(die, *read, plane.front, time);
      die.work_for(is_collection(read->descriptor.cause), time);
      address(plane, plane.front, Closing::confirm, time);
    }
  }
  if (std::none_of(planes.begin(), planes.end(), is_busy)) return false;
  die.stage = Stage::reading_by_plane;
  // Last, since moving a page can finish a plane's read and lead back here.
  grant_bus();
  return true;
}

}  // namespace ssdcosim
