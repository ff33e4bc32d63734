#pragma once

#include <ssdcosim/platforms/drive/energy.h>
#include <ssdcosim/platforms/drive/hardware_assembly.h>
#include <ssdcosim/platforms/power/power_supply.h>

namespace ssdcosim {

/// Cuts the power of the SystemC platform, and gives it back.
class PowerSwitch final : public sc_core::sc_module {
 public:
  PowerSwitch(const sc_core::sc_module_name& name, PowerSupply& supply, HardwareAssembly& ssd,
              const EnergyModel& energy);

  /// The schedule has a new cut in sight.
  void look_again() { rescheduled_.notify(sc_core::SC_ZERO_TIME); }
  /// Takes the power away now, and for good. `last_look` is called just before the firmware ends,
  /// which is later if there is a capacitor.
  void unplug(std::function<void()> last_look);

 private:
  void run();
  void cut();
  /// Lets the drive shut down on its capacitor. False if that runs out first.
  bool hold_up();

  PowerSupply& supply_;
  HardwareAssembly& ssd_;
  const EnergyModel& energy_;
  bool is_recovering_ = false;
  /// Set once the plug is pulled.
  std::function<void()> last_look_;
  sc_core::sc_event rescheduled_;
};

}  // namespace ssdcosim
