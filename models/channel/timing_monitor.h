#pragma once

#include <ssdcosim/models/channel/bus_tenure.h>
#include <ssdcosim/models/channel/onfi.h>
#include <ssdcosim/models/findings.h>

#include <tlm>

#include <map>

namespace ssdcosim {

/// Checks the wires of one channel against ONFI. It knows only what a logic analyser would see, and
/// shares no logic with the controller. Bind it to `ChannelBus::tenures`.
class TimingMonitor final : public tlm::tlm_analysis_if<BusTenure> {
 public:
  TimingMonitor(const OnfiTiming& minimums, Findings& findings)
      : minimums_(minimums), findings_(findings) {}

  void write(const BusTenure& tenure) override;
  /// No die is busy any more.
  void lose_power() { dies_.clear(); }

 private:
  static constexpr Time long_ago = -std::chrono::seconds(1);

  struct Die {
    Time ready = long_ago;
    /// The end of the last command that made it busy.
    Time confirmed = long_ago;
    /// While planes read by themselves, when each is ready.
    std::map<std::uint32_t, Time> planes{};
  };

  /// Of the plane, if the tenure concerns only that, and else of the die.
  Time ready_for(const BusTenure& tenure);
  void check_phase(const BusTenure& tenure, const BusPhase& phase, const BusPhase* before);
  void check_wait(const BusTenure& tenure, std::string_view name, Time waited, Time minimum);
  void flag(const BusTenure& tenure, const std::string& problem);

  OnfiTiming minimums_;
  Findings& findings_;
  std::map<std::uint32_t, Die> dies_;
  Time bus_free_{};
  /// When a die last drove the wires.
  Time output_ended_ = long_ago;
};

}  // namespace ssdcosim
