#include <ssdcosim/platforms/drive/front_end_parameters.h>
#include <ssdcosim/platforms/instructions/core_figures.h>

#include <fmt/core.h>

#include <map>

namespace ssdcosim {
namespace {

constexpr std::size_t profiled_functions = 30;

void add_cost(CodeCost& sum, const CodeCost& part) {
  sum.instructions += part.instructions;
  sum.icache_misses += part.icache_misses;
  sum.dcache_misses += part.dcache_misses;
}

void report_cost(Metrics& metrics, const std::string& prefix, const CodeCost& cost) {
  metrics.set_count(prefix + "instructions", cost.instructions);
  metrics.set_count(prefix + "icache_misses", cost.icache_misses);
  metrics.set_count(prefix + "dcache_misses", cost.dcache_misses);
}

void report_profile(const ArmFirmware& arm, Metrics& metrics) {
  using Named = std::pair<std::string, std::string>;
  CodeCost all;
  std::map<std::string, CodeCost> layers;
  std::map<Named, CodeCost> by_name;
  const std::vector<CodeCost>& profile = arm.meter().profile();
  for (std::size_t index = 0; index < profile.size(); ++index) {
    if (profile[index].instructions == 0) continue;
    const ArmProgram::Function& function = arm.program().functions()[index];
    const std::string layer(function.layer == "simulator" ? "library" : function.layer);
    for (CodeCost* sum : {&all, &layers[layer], &by_name[{function.name(), layer}]})
      add_cost(*sum, profile[index]);
  }
  report_cost(metrics, "cpu.", all);
  for (const auto& [layer, cost] : layers)
    report_cost(metrics, fmt::format("cpu.profile.layers.{}.", layer), cost);
  std::vector<std::pair<Named, CodeCost>> ranked(by_name.begin(), by_name.end());
  std::ranges::stable_sort(ranked, std::greater<>(),
                           [](const auto& entry) { return entry.second.instructions; });
  for (std::size_t rank = 0; rank < std::min(ranked.size(), profiled_functions); ++rank) {
    const std::string prefix = fmt::format("cpu.profile.functions.{}.", rank + 1);
    metrics.set(prefix + "name", ranked[rank].first.first);
    metrics.set(prefix + "layer", ranked[rank].first.second);
    report_cost(metrics, prefix, ranked[rank].second);
  }
}

void report_step_costs(const StepFit& fit, double access_cycles, const Config& config,
                       Metrics& metrics) {
  StepFit::Costs assumed;
  config.peek([&](const std::string& key, const Value& value) {
    for (std::size_t step = 0; step < assumed.values.size(); ++step) {
      if (step_cost_keys.values[step] == key) assumed.values[step] = std::max(1.0, value.number);
    }
  });
  const StepFit::Costs costs = fit.solve(access_cycles, assumed);
  for (std::size_t step = 0; step < costs.values.size(); ++step) {
    if (fit.steps().values[step] == 0) continue;
    const std::string prefix = fmt::format("cpu.steps.{}.", step_names.values[step]);
    metrics.set_count(prefix + "count", static_cast<std::uint64_t>(fit.steps().values[step]));
    metrics.set(prefix + "cycles", costs.values[step]);
  }
}

}  // namespace

void report_core(const LockStep& firmware, const CpuActivity& activity, const Config& config,
                 Metrics& metrics) {
  const ArmFirmware& arm = firmware.arm();
  const Meter& meter = arm.meter();
  const double clock = read_cpu(config).clock.per_second();
  const double stall_cycles = seconds(activity.stalled) * clock;
  report_profile(arm, metrics);
  metrics.set_ratio("cpu.instructions_per_request", static_cast<double>(meter.instructions()),
                    metrics.number("host.requests"));
  metrics.set("cpu.cycles", seconds(activity.executing) * clock + stall_cycles);
  metrics.set("cpu.stall_cycles", stall_cycles);
  metrics.set_count("cpu.dcache_accesses", meter.data_accesses());
  metrics.set_count("cpu.dcache_write_backs", meter.write_backs());
  metrics.set_count("cpu.code_bytes", arm.program().firmware_bytes());
  metrics.set_count("cpu.peak_memory_bytes", std::uint64_t{arm.program().data().size} +
                                                 arm.peak_heap_bytes() + meter.peak_stack_bytes());
  report_step_costs(
      firmware.fit(),
      stall_cycles / static_cast<double>(std::max<std::uint64_t>(1, meter.dram_accesses())), config,
      metrics);
}

}  // namespace ssdcosim
