#pragma once

#include <ssdcosim/firmware/firmware.h>
#include <ssdcosim/models/cpu/arm/meter.h>

namespace ssdcosim {

bool runs_instructions(const Settings& settings);
/// The packages that `cpu.model=instructions` needs and lacks. Empty if there are none.
std::string lack_of_instruction_model(const Schemes& schemes);

// These throw `ConfigError`.
std::string_view checked_arm_program(const Settings& settings, const Schemes& schemes);
CoreParameters read_core(const Settings& settings);
void check_tables_fit(const Settings& settings, const Firmware& firmware, const Geometry& units,
                      const CoreParameters& core);

}  // namespace ssdcosim
