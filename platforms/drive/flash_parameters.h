#pragma once

#include <ssdcosim/firmware/hal/geometry.h>
#include <ssdcosim/firmware/settings.h>
#include <ssdcosim/models/controller/controller_parameters.h>
#include <ssdcosim/models/nand/nand_timing.h>

namespace ssdcosim {

/// The parameters of the flash controller, the buses and the dies.
struct FlashParameters {
  Geometry geometry;
  NandTiming nand;
  ControllerParameters controller;
  /// What the monitors hold the buses to.
  OnfiTiming minimums;
  std::uint32_t seed = 0;
};

/// Throws `ConfigError` for values that cannot work. Without `scheduling`, the keys that only say
/// how operations overlap are left unread.
FlashParameters read_flash_parameters(const Settings& settings, bool scheduling = true);

}  // namespace ssdcosim
