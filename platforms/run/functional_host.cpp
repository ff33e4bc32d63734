#include <ssdcosim/platforms/run/functional_host.h>

#include <algorithm>

namespace ssdcosim {

void replay_functionally(Replay& replay, FirmwareAndMedia& drive, Time idle_delay,
                         bool counts_queueing, const std::function<void(Time)>& before) {
  // The sum of the flash times, and the time on the trace's own clock, which only finds pauses.
  Time busy{};
  Time clock{};
  const auto fetch = [&](Request& request) {
    request.arrival = clock;
    const bool found = replay.next(request);
    if (replay.is_closed_loop(request.queue)) request.arrival = clock + Time(1);
    return found;
  };
  std::vector<Request> waiting;
  for (std::uint32_t queue = 0; queue < replay.queues(); ++queue) {
    waiting.emplace_back().queue = queue;
    if (!fetch(waiting.back())) waiting.pop_back();
  }
  while (!waiting.empty()) {
    const auto first = std::min_element(
        waiting.begin(), waiting.end(),
        [](const Request& left, const Request& right) { return left.arrival < right.arrival; });
    Request& request = *first;
    if (!replay.is_closed_loop(request.queue) && request.arrival > clock + idle_delay) {
      const Time worked = drive.work_while_idle(request.arrival - clock - idle_delay);
      busy += worked;
      clock += idle_delay + worked;
    }
    before(busy);
    replay.submit(request);
    const Time taken = drive.execute(request);
    const Time waited = counts_queueing ? std::max(Time{}, clock - request.arrival) : Time{};
    clock = std::max(clock, std::exchange(request.arrival, busy - waited)) + taken;

    replay.complete(request, busy += taken);
    if (!fetch(request)) waiting.erase(first);
  }
}

}  // namespace ssdcosim
