#pragma once

#include <ssdcosim/platforms/run/replay.h>

namespace ssdcosim {

/// Gives the drive each request in turn, with no kernel: the earliest of the queues' next ones, or
/// in a closed loop one from each. Calls `before(time)` with the sum of the flash times so far.
void replay_functionally(Replay& replay, FirmwareAndMedia& drive, Time idle_delay,
                         bool counts_queueing, const std::function<void(Time)>& before);

}  // namespace ssdcosim
