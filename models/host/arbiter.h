#pragma once

#include <ssdcosim/firmware/hal/types.h>

#include <queue>
#include <vector>

namespace ssdcosim {

/// How one submission queue stands with the arbiter.
struct QueuePriority {
  /// Its commands in each round.
  std::uint32_t weight = 1;
  /// It goes before all queues that are not, and needs no slot.
  bool is_urgent = false;
};

/// The drive's choice of the queue whose command it fetches next, while it has a slot for one. See
/// docs/queues.md.
class Arbiter {
 public:
  Arbiter(const std::vector<QueuePriority>& queues, std::uint32_t slots);

  /// When the drive can take a command of that queue. `Time::max()` until that is known.
  Time room_for(std::size_t queue) const;
  /// Chooses among the queues that have a command and room for it, of which there must be one.
  std::size_t choose(const std::vector<bool>& is_ready);
  /// A command of that queue completes at that time.
  void release(std::size_t queue, Time time);

 private:
  std::vector<QueuePriority> queues_;
  /// What each queue has left of this round.
  std::vector<std::uint32_t> credits_;
  /// Where the search starts, for urgent queues and for the others.
  std::size_t urgent_turn_ = 0;
  std::size_t turn_ = 0;
  std::priority_queue<Time, std::vector<Time>, std::greater<>> free_slots_;
};

}  // namespace ssdcosim
