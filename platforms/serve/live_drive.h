#pragma once

#include <ssdcosim/platforms/power/power_switch.h>
#include <ssdcosim/platforms/run/run_state.h>
#include <ssdcosim/platforms/serve/client_traffic.h>
#include <ssdcosim/platforms/serve/dead_data.h>

namespace ssdcosim {

/// A drive with real bytes, whose simulation is moved on from outside, a little at a time.
class LiveDrive {
 public:
  /// `options` has no inputs. Throws `ConfigError`.
  LiveDrive(const Config& config, const Schemes& schemes, RunOptions options,
            ClientTraffic& traffic);

  const nbd::DriveFacts& facts() const { return facts_; }
  /// The traffic has new calls.
  void look_again() { host_->look_again(); }
  /// When the drive next does something, or an answer is due. `Time::max()` if neither is in sight.
  Time next_event() const;
  /// Runs the next few events, but none that is later than `limit`.
  void step(Time limit);

  /// These two end it, draft the image, and return the result. The first serves and flushes all.
  Metrics shut_down();
  Metrics unplug();

 private:
  const Config& config_;
  RunOptions options_;
  ClientTraffic& traffic_;
  RunState state_;
  HardwareAssembly ssd_;
  nbd::DriveFacts facts_{};
  std::unique_ptr<Host> host_;
  std::optional<PowerSupply> supply_;
  std::optional<PowerSwitch> power_switch_;
  std::optional<DeadData> dead_data_;
};

}  // namespace ssdcosim
