#pragma once

#include <ssdcosim/firmware/hal/hal.h>
#include <ssdcosim/firmware/settings.h>
#include <ssdcosim/models/cpu/cpu.h>
#include <ssdcosim/models/host/host_interface.h>

namespace ssdcosim {

/// What `cpu.core` stands for. Sizes are in bytes.
struct CoreClass {
  std::string_view name;
  double clock;
  double joules_a_cycle;
  double cycles_per_instruction;
  /// Of each of the two.
  std::uint32_t cache;
  std::uint32_t itcm;
  std::uint32_t dtcm;
};

constexpr EnumArray<Step, std::string_view> step_names{
    {"command", "buffer_lookup", "buffer_update", "map_lookup", "map_scan", "choose_block",
     "descriptor", "bitmap_word", "zone_write", "zone_append", "zone_reset", "zone_unmap"}};
constexpr EnumArray<Step, std::string_view> step_cost_keys{
    {"cpu.command_cycles", "cpu.buffer_lookup_cycles", "cpu.buffer_update_cycles",
     "cpu.map_lookup_cycles", "cpu.map_scan_cycles", "cpu.choose_block_cycles",
     "cpu.descriptor_cycles", "cpu.bitmap_word_cycles", "zones.write_cycles", "zones.append_cycles",
     "zones.reset_cycles", "zones.unmap_cycles"}};

const CoreClass& read_core_class(const Settings& settings);
// The parameters of DRAM, CPU and link, from the keys. Each throws `ConfigError` for values that
// cannot work.

DramParameters read_dram(const Settings& settings);
CpuParameters read_cpu(const Settings& settings);
double read_cpu_energy_per_cycle(const Settings& settings);
StepCosts read_step_costs(const Settings& settings);
LinkParameters read_link(const Settings& settings);

}  // namespace ssdcosim
