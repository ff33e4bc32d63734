#pragma once

#include <ssdcosim/platforms/drive/energy.h>
#include <ssdcosim/platforms/drive/firmware_and_media.h>
#include <ssdcosim/platforms/power/power_supply.h>

namespace ssdcosim {

/// Cuts the power in functional mode. It stands before the functional backend with a clock of its
/// own, and a cut falls in the flash operation that is under way at its time.
class FunctionalPower final : private Backend {
 public:
  FunctionalPower(PowerSupply& supply, FirmwareAndMedia& drive, const EnergyModel& energy);
  ~FunctionalPower() override { drive_.use_functional_backend(); }

  Time now() const { return now_; }
  /// The flash time since the last call.
  Time take_busy() { return std::exchange(busy_, {}); }

  /// Lets the firmware work. False if the power failed meanwhile; then call `come_back`.
  bool attempt(const std::function<void()>& work);
  /// Recovers, however often the power fails again.
  void come_back();
  /// Lets time pass with nothing to do. `Time::max()` waits for the last cut.
  void rest_until(Time time);

 private:
  struct PowerLost {};

  Ticket post(Cycles work, const Descriptor& descriptor) override;
  void access(Cycles /*work*/, std::uint64_t /*address*/, Access /*direction*/) override {}
  void begin_cut();
  double used_microjoules() const { return energy_.microjoules(drive_.summed_activity()); }

  PowerSupply& supply_;
  FirmwareAndMedia& drive_;
  const EnergyModel& energy_;
  Time now_{};
  Time busy_{};
  bool is_recovering_ = false;
  /// Only while a capacitor holds the drive up: since when, and the energy that had been used by
  /// then.
  bool is_held_up_ = false;
  Time cut_time_{};
  double microjoules_at_cut_ = 0;
};

}  // namespace ssdcosim
