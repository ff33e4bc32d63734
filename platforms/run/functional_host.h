#pragma once

#include <ssdcosim/platforms/power/functional_power.h>
#include <ssdcosim/platforms/run/replay.h>

namespace ssdcosim {

struct FunctionalOptions {
  /// How long a pause must last before idle work starts.
  Time idle_delay;
  /// Whether a request's latency includes its wait for earlier ones.
  bool counts_queueing;
  /// Hears the sum of the flash times so far.
  std::function<void(Time)> before_request;
  /// Null if the power never fails.
  FunctionalPower* power;
};

/// Gives the drive each request in turn, with no kernel: the earliest of the queues' next ones, or
/// in a closed loop one from each.
void replay_functionally(Replay& replay, FirmwareAndMedia& drive, const FunctionalOptions& options);

}  // namespace ssdcosim
