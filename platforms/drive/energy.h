#pragma once

#include <ssdcosim/firmware/settings.h>
#include <ssdcosim/platforms/drive/activity.h>

#include <optional>

namespace ssdcosim {

/// Turns activity into energy. See docs/models/energy.md.
class EnergyModel {
 public:
  /// Without `whole_platform`, only the flash's operations count.
  EnergyModel(const Settings& settings, bool whole_platform);

  double microjoules(const Activity& activity) const;
  /// In the arrays and on the buses.
  double microjoules(const FlashWork& work) const;
  void report(const Activity& activity, Metrics& metrics) const;

 private:
  /// In watts, or in joules where named so.
  struct Platform {
    double die_standby;
    double bus_idle;
    double dram_background;
    double dram_read;
    double dram_write;
    double dram_activate_joules;
    double cpu_awake;
    double cpu_asleep;
    double link_idle;
    double link_active;
    bool has_nvram;
    /// For a byte.
    double nvram_read_joules;
    double nvram_write_joules;
  };

  /// In joules.
  struct Component {
    const char* name;
    double active;
    double idle;
  };

  /// An operation has either a power or an energy of its own.
  struct ArrayCosts {
    PerOperation<double> watts;
    PerOperation<double> joules;
  };

  /// `section` has the keys for the energies.
  static ArrayCosts read_array_costs(const Settings& settings, const std::string& section);
  static Platform read_platform(const Settings& settings);
  PerOperation<double> array_joules(const FlashWork& work) const;
  std::vector<Component> components(const Activity& activity) const;

  ArrayCosts dense_;
  ArrayCosts slc_;
  double bus_watts_;
  std::optional<Platform> platform_;
};

}  // namespace ssdcosim
