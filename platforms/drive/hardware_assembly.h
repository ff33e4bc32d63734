#pragma once

#include <ssdcosim/models/host/phase_monitor.h>
#include <ssdcosim/platforms/config/config.h>
#include <ssdcosim/platforms/drive/firmware_and_media.h>
#include <ssdcosim/platforms/drive/flash_back_end.h>

namespace ssdcosim {

class DriveImage;

/// The SystemC modules of a drive, bound together, with the firmware running on the CPU.
class HardwareAssembly final : public sc_core::sc_module {
 public:
  tlm::tlm_target_socket<> socket{"socket"};

  /// Throws `ConfigError`. The drive is preconditioned when this returns, or starts from the image
  /// if there is one.
  HardwareAssembly(const sc_core::sc_module_name& name, const Config& settings,
                   const Schemes& schemes, Payload payload, DriveUse use = {},
                   DriveImage* image = nullptr);

  FirmwareAndMedia& drive() { return drive_; }
  Cpu& cpu() { return cpu_; }
  FlashBackEnd& flash() { return flash_; }
  /// No command that the drive has will complete.
  void interrupt_commands() { host_interface_.interrupt_commands(); }
  /// Stops the hardware where it is, ends the firmware, and fails the interrupted commands.
  void lose_power(bool damages_word_line);
  void power_on() { cpu_.power_on(drive_.program()); }
  /// What the hardware has done, for a run that has lasted so long.
  Activity activity(Time elapsed) const;
  /// When the hardware ran out of work. Call it when the simulation has run out of events.
  Time finished() const;
  /// Empty unless `run.monitors` is on.
  const std::optional<Findings>& findings() const { return findings_; }

 private:
  void bind_through_monitors();

  FirmwareAndMedia drive_;
  HostInterface host_interface_;
  Cpu cpu_;
  Dram dram_;
  FlashBackEnd flash_;
  std::optional<Findings> findings_;
  std::deque<PhaseMonitor> monitors_;
};

}  // namespace ssdcosim
