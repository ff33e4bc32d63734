#pragma once

#include <ssdcosim/firmware/hal/hal.h>
#include <ssdcosim/firmware/settings.h>
#include <ssdcosim/models/cpu/cpu.h>
#include <ssdcosim/models/host/host_interface.h>

namespace ssdcosim {

// The parameters of DRAM, CPU and link, from the keys. Each throws `ConfigError` for values that
// cannot work.

DramParameters read_dram(const Settings& settings);
CpuParameters read_cpu(const Settings& settings);
double read_cpu_energy_per_cycle(const Settings& settings);
StepCosts read_step_costs(const Settings& settings);
LinkParameters read_link(const Settings& settings);

}  // namespace ssdcosim
