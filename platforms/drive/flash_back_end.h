#pragma once

#include <ssdcosim/models/channel/channel_bus.h>
#include <ssdcosim/models/channel/timing_monitor.h>
#include <ssdcosim/models/controller/flash_controller.h>
#include <ssdcosim/models/nand/nand_die.h>
#include <ssdcosim/platforms/drive/activity.h>
#include <ssdcosim/platforms/drive/flash_parameters.h>

namespace ssdcosim {

/// The flash controller with its buses and dies. The controller's other sockets are the owner's to
/// bind.
class FlashBackEnd {
 public:
  FlashBackEnd(const FlashParameters& hardware, NandArray& array);

  /// Puts a timing monitor on each channel.
  void monitor(Findings& findings);
  /// The dies stop. The controller is the owner's to tell.
  void lose_power();
  /// Fills in the flash's part.
  void measure(Activity& activity) const;

  FlashController controller;
  std::deque<ChannelBus> buses;

 private:
  OnfiTiming minimums_;
  std::deque<NandDie> dies_;
  std::deque<TimingMonitor> monitors_;
};

}  // namespace ssdcosim
