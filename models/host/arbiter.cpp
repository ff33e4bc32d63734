#include <ssdcosim/models/host/arbiter.h>

#include <optional>

namespace ssdcosim {

Arbiter::Arbiter(const std::vector<QueuePriority>& queues, std::uint32_t slots)
    : queues_(queues),
      credits_(queues.size()),
      free_slots_(std::greater<>(), std::vector<Time>(slots)) {}

Time Arbiter::room_for(std::size_t queue) const {
  if (queues_[queue].is_urgent) return {};
  return free_slots_.empty() ? Time::max() : free_slots_.top();
}

std::size_t Arbiter::choose(const std::vector<bool>& is_ready) {
  const auto next_in_turn = [&](std::size_t& turn,
                                const auto& may_go) -> std::optional<std::size_t> {
    for (std::size_t step = 0; step < queues_.size(); ++step) {
      const std::size_t queue = (turn + step) % queues_.size();
      if (!is_ready[queue] || !may_go(queue)) continue;
      turn = queue + 1;
      return queue;
    }
    return std::nullopt;
  };
  if (const auto urgent = next_in_turn(
          urgent_turn_, [this](std::size_t queue) { return queues_[queue].is_urgent; }))
    return *urgent;
  // A round ends when no queue that is ready has credit, so an idle queue holds nobody up.
  for (;;) {
    if (const auto chosen =
            next_in_turn(turn_, [this](std::size_t queue) { return credits_[queue] > 0; })) {
      --credits_[*chosen];
      free_slots_.pop();
      return *chosen;
    }
    for (std::size_t queue = 0; queue < queues_.size(); ++queue)
      credits_[queue] = queues_[queue].weight;
  }
}

void Arbiter::release(std::size_t queue, Time time) {
  if (!queues_[queue].is_urgent) free_slots_.push(time);
}

}  // namespace ssdcosim
