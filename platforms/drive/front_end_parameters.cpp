#include <ssdcosim/platforms/drive/front_end_parameters.h>

#include <fmt/core.h>

namespace ssdcosim {

namespace {

constexpr std::uint32_t kib = 1024;

/// All assumed.
constexpr std::array cores{CoreClass{"arm7", 200e6, 60e-12, 1.9, 8 * kib, 0, 16 * kib},
                           CoreClass{"cortex-r5", 600e6, 30e-12, 1.3, 32 * kib, 64 * kib, 64 * kib},
                           CoreClass{"cortex-r8", 1e9, 30e-12, 1, 32 * kib, 256 * kib, 128 * kib}};

struct Link {
  std::string_view name;
  /// What is left for data after line coding and, for PCIe, packet headers.
  double bandwidth;
  double command_seconds;
  bool full_duplex;
};

/// The overheads are assumed.
constexpr std::array links{
    Link{"sata1", 150e6, 2e-6, false},    Link{"sata2", 300e6, 2e-6, false},
    Link{"sata3", 600e6, 2e-6, false},    Link{"pcie2-x4", 1.75e9, 1e-6, true},
    Link{"pcie3-x4", 3.5e9, 1e-6, true},  Link{"pcie4-x4", 7e9, 0.5e-6, true},
    Link{"pcie5-x4", 14e9, 0.25e-6, true}};

template <class Parts>
const auto& part_named(const Parts& parts, std::string_view name) {
  return *std::find_if(parts.begin(), parts.end(),
                       [&](const auto& part) { return part.name == name; });
}

}  // namespace

DramParameters read_dram(const Settings& settings) {
  const Rate clock(settings.number("dram.clock"));
  const auto clocks = [&](std::string_view key) { return clock.time_for(settings.count(key)); };
  const std::uint32_t devices = settings.count("dram.devices");
  const std::uint32_t burst_length = settings.count("dram.burst_length");
  DramParameters dram{
      .banks = settings.count("dram.banks"),
      .row_bytes = settings.count("dram.row_size") * devices,
      .burst_bytes = settings.count("dram.device_width") * devices * burst_length / 8,
      .burst = clock.time_for(burst_length) / 2,
      .cas = clocks("dram.cl"),
      .t_rcd = clocks("dram.t_rcd"),
      .t_rp = clocks("dram.t_rp"),
      .t_ras = clocks("dram.t_ras"),
      .t_wr = clocks("dram.t_wr"),
      .t_rfc = clocks("dram.t_rfc"),
      .t_refi = settings.time("dram.t_refi")};
  if (dram.t_refi < 2 * dram.t_rfc) {
    settings.refuse("dram.t_refi",
                    fmt::format("the DRAM would spend most of its time refreshing; use at least "
                                "{:.6g}us, or raise dram.clock or lower dram.t_rfc",
                                microseconds(2 * dram.t_rfc)));
  }
  if (settings.word("power.protection") == "nvram") {
    dram.nvram = {settings.time("nvram.t_read"), settings.time("nvram.t_write"),
                  settings.number_or("nvram.bandwidth", dram.burst_bytes / seconds(dram.burst))};
  }
  return dram;
}

const CoreClass& read_core_class(const Settings& settings) {
  return part_named(cores, settings.word("cpu.core"));
}

CpuParameters read_cpu(const Settings& settings) {
  return {.clock = Rate(settings.number_or("cpu.clock", read_core_class(settings).clock)),
          .quantum = settings.time("cpu.quantum"),
          .wake = {settings.count("cpu.wake_cycles")},
          .idle_delay = settings.time("cpu.idle_delay")};
}

double read_cpu_energy_per_cycle(const Settings& settings) {
  return settings.number_or("cpu.energy_per_cycle", read_core_class(settings).joules_a_cycle);
}

StepCosts read_step_costs(const Settings& settings) {
  StepCosts costs;
  const bool is_zoned = settings.word("ftl.scheme") == "zoned";
  for (std::size_t step = 0; step < costs.values.size(); ++step) {
    const std::string_view key = step_cost_keys.values[step];
    if (is_zoned || !key.starts_with("zones.")) costs.values[step] = {settings.count(key)};
  }
  return costs;
}

LinkParameters read_link(const Settings& settings) {
  const Link& link = part_named(links, settings.word("link.interface"));
  return {Rate(settings.number_or("link.bandwidth", link.bandwidth)),
          settings.time_or("link.command_overhead", from_seconds(link.command_seconds)),
          settings.word_or("link.duplex", link.full_duplex ? "full" : "half") == "full",
          settings.time("link.command_latency"), settings.time("link.fetch_overhead")};
}

}  // namespace ssdcosim
