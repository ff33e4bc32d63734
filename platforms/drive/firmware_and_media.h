#pragma once

#include <ssdcosim/firmware/firmware.h>
#include <ssdcosim/firmware/hal/functional_backend.h>
#include <ssdcosim/models/host/traffic.h>
#include <ssdcosim/platforms/drive/activity.h>
#include <ssdcosim/platforms/drive/flash_parameters.h>

namespace ssdcosim {

/// What both modes share: the contents of flash and DRAM, and the firmware. It runs on the
/// functional backend unless it is given another.
class FirmwareAndMedia {
 public:
  /// Throws `ConfigError`. Functional runs give no `costs`, as they have no CPU.
  FirmwareAndMedia(const Settings& settings, const Schemes& schemes, Payload payload,
                   const StepCosts& costs = {});

  /// Brings the drive to the state that `run.precondition` asks for.
  void precondition(const Settings& settings);
  /// Whether every page held data when preconditioning was over.
  bool started_full() const { return started_full_; }

  /// Handles a command at once, and returns the sum of the flash times that it took.
  Time execute(HostCommand& command);
  /// The same for a request, which learns whether it was refused.
  Time execute(Request& request);
  /// Starts pieces of idle work until the time is used up, and returns the sum of their flash
  /// times.
  Time work_while_idle(Time available);

  void use(Backend& backend) { hal_.use(backend); }
  void use_functional_backend() { hal_.use(functional_); }

  const Geometry& geometry() const { return array_.geometry(); }
  Payload payload() const { return array_.payload(); }
  NandArray& array() { return array_; }
  SparseMemory& memory() { return memory_; }
  const Hal& hal() const { return hal_; }
  Firmware& firmware() { return firmware_; }
  const Firmware& firmware() const { return firmware_; }

  /// As if one die on one channel had done every operation in turn.
  Activity summed_activity() const;
  /// The firmware's figures and the flash operation counts.
  void report(Metrics& metrics) const;

 private:
  FlashParameters flash_;
  NandArray array_;
  SparseMemory memory_;
  OperationTimes service_times_;
  FunctionalBackend functional_;
  Hal hal_;
  Firmware firmware_;
  bool started_full_ = false;
};

}  // namespace ssdcosim
