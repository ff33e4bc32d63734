#include <ssdcosim/platforms/check/stress.h>
#include <ssdcosim/platforms/instructions/core_settings.h>
#include <ssdcosim/traces/workloads/random.h>

#include <fmt/format.h>

#include <sstream>

namespace ssdcosim {
namespace {

struct Option {
  std::string key;
  std::vector<std::string> values;
  double chance = 0.3;
};

template <class Scheme>
std::vector<std::string> names_of(const std::vector<Scheme>& schemes) {
  std::vector<std::string> names;
  names.reserve(schemes.size());
  for (const Scheme& scheme : schemes) names.push_back(scheme.name);
  return names;
}

// clang-format off
std::vector<Option> options_of(const Catalogue& catalogue) {
  return {
    {"buffer.policy", names_of(catalogue.schemes().buffers), 1},
    {"ftl.scheme", names_of(catalogue.schemes().ftls), 1},
    {"ftl.log_blocks", {"1", "2", "4", "20%"}, 1}, {"ftl.map_cache", {"8B", "64B", "2KiB", "4KiB"}, 1},
    {"ftl.gc", {"cost-benefit", "d-choices"}}, {"ftl.separate_streams", {"false"}},
    {"ftl.mapping_unit", {"512B", "1KiB"}}, {"flash.program_unit", {"word-line"}, 0.25},
    {"ftl.interleave", {"1", "3"}}, {"ftl.parity_stripe", {"2", "5"}, 0.15},
    {"controller.packing_size", {"2KiB", "12KiB"}},
    {"ftl.gc_pacing", {"true"}, 0.4}, {"ftl.map_segment", {"16B", "1KiB"}, 0.5},
    {"ftl.dirty_segments", {"0", "3"}, 0.9},
    {"ftl.placement_handles", {"2", "3"}, 0.2}, {"ftl.isolate_handles", {"true"}, 0.5},
    {"zones.dies", {"1", "2"}}, {"zones.capacity", {"70%", "12KiB"}, 0.5}, {"zones.max_active", {"2", "4"}, 0.7},
    {"zones.max_open", {"1", "2"}},
    {"slc_cache.size", {"16KiB", "5%"}, 0.3}, {"slc_cache.dynamic", {"true"}, 0.5}, {"slc_cache.least_size", {"1%"}},
    {"slc_cache.idle_folding", {"false"}, 0.6}, {"slc_cache.endurance", {"20"}, 0.2},
    {"ftl.idle_gc", {"3", "30%"}, 0.15}, {"dftl.prefetch", {"true"}}, {"sftl.bits", {"2"}},
    {"sftl.sparse_entries", {"0", "8"}}, {"sftl.idle_write_back", {"true"}, 0.1},
    {"buffer.cache_reads", {"true", "false"}, 0.6}, {"bp_ref.padding_threshold", {"off", "0"}},
    {"hbm.threshold", {"1", "3"}}, {"coop.rw_threshold", {"0", "3"}}, {"ba_gc.candidates", {"0", "2"}},
    {"lb_clock.heuristics", {"false"}}, {"buffer.watermark", {"0", "0.6"}},
    {"partition.policy", {"static", "adaptive"}}, {"partition.size", {"6KiB", "20KiB"}, 1},
    {"partition.interval", {"1", "7", "50"}, 1},
    {"wear.static_threshold", {"1", "4"}}, {"wear.endurance", {"5", "40"}, 0.1},
    {"faults.factory_bad", {"5%"}, 0.15}, {"faults.program_rate", {"0.002", "0.2"}, 0.15},
    {"faults.erase_rate", {"0.005", "0.2"}, 0.15}, {"faults.reserve_blocks", {"25%"}},
    {"flash.cell", {"mlc", "tlc", "qlc"}, 0.6}, {"flash.t_read", {"1us", "300us"}},
    {"flash.t_program", {"2us", "2ms"}}, {"flash.t_program_upper", {"900us"}},
    {"flash.t_erase", {"5us", "6ms"}}, {"flash.time_variation", {"0.5"}},
    {"flash.program_variation", {"0.9"}},
    {"flash.t_cache_read", {"0", "40us"}}, {"flash.t_program_suspend", {"0", "5us"}},
    {"bus.interface", {"nv-ddr", "nv-ddr2"}}, {"bus.mode", {"0", "5"}}, {"bus.width", {"16"}},
    {"bus.ready_signal", {"polling"}, 0.15}, {"bus.poll_interval", {"30us", "200us"}, 1},
    {"ecc.latency", {"10us"}}, {"ecc.throughput", {"20MB/s", "1GB/s"}},
    {"controller.command_overhead", {"2us"}}, {"controller.multi_plane", {"true"}, 0.5},
    {"controller.cache_read", {"true"}, 0.5}, {"controller.cache_program", {"true"}, 0.5},
    {"controller.copyback", {"true"}}, {"controller.scheduling", {"reads-first"}},
    {"controller.max_overtakes", {"1", "3"}}, {"controller.suspend", {"erase", "program", "both"}},
    {"controller.max_suspends", {"1", "2"}}, {"controller.share_reads", {"true"}, 0.5},
    {"controller.gather_time", {"3us"}}, {"flash.independent_planes", {"true"}},
    {"cpu.clock", {"2MHz", "5GHz"}}, {"cpu.quantum", {"0", "1ms"}}, {"cpu.idle_delay", {"0", "100us"}},
    {"dram.clock", {"10MHz", "800MHz"}}, {"link.interface", {"sata1", "pcie4-x4"}},
    {"link.command_latency", {"7us"}}, {"link.fetch_overhead", {"2us"}},
    {"link.arbitration", {"weighted"}}, {"link.command_slots", {"1", "3"}}, {"host.priority", {"urgent"}, 0.5},
    {"host.replay", {"closed"}}, {"host.flush_every", {"1", "9"}},
    {"run.precondition", {"none"}}, {"run.precondition", {"steady"}, 0.02}, {"run.ageing", {"layout"}, 0.7},
    {"power.cuts", {"4", "40"}, 0.3}, {"power.protection", {"capacitor", "nvram"}, 0.4},
    {"power.off_time", {"0"}}, {"ftl.recovery", {"scan", "checkpoint", "time-shift"}, 0.35},
    {"ftl.checkpoint_interval", {"2KiB", "64KiB"}, 0.5}, {"ftl.time_shift_blocks", {"4"}, 0.5},
    {"run.warmup", {"20%"}, 0.1}, {"run.drain", {"true"}},
  };
}
// clang-format on

bool is_watched(const std::string& path) {
  if (path.starts_with("flash.by_cause.parity.")) return path.ends_with(".programs");
  return (path.starts_with("ftl.merge_cost.") && path.ends_with(".merges")) ||
         path.starts_with("flash.commands.") ||
         (path.starts_with("flash.by_cause.") && path.ends_with(".reads")) ||
         (path.starts_with("faults.") && path.ends_with("_failures")) ||
         path.starts_with("zones.failures_by_status.") || path == "wear.worn_out_blocks" ||
         path == "host.refused" || path == "cpu.instructions" || path == "power.cuts_in_recovery" ||
         path == "ftl.abandoned_checkpoints" || path == "ftl.map.translation_copies";
}

}  // namespace

std::string Stress::run(std::uint64_t seed) {
  const Trial trial = draw(seed);
  try {
    const Metrics result = trial.run(catalogue_);
    if (result.find("power.cuts") != nullptr)
      cuts_ += static_cast<std::uint64_t>(result.number("power.cuts"));
    for (const auto& [path, value] : result.entries()) {
      if (is_watched(path)) reached_[path] += Metrics::number_in(value).value_or(0) > 0 ? 1U : 0U;
    }
  } catch (const std::runtime_error& error) {
    return fmt::format("{}\n  with {}", error.what(), trial.keys);
  }
  std::istringstream keys(trial.keys);
  for (std::string assignment; keys >> assignment;) options_tried_.insert(assignment);
  return "";
}

std::string Stress::coverage() const {
  std::string text = "Trials that reached\n";
  for (const auto& [path, trials] : reached_)
    text += fmt::format("  {:<44}{:>8}\n", path, trials == 0 ? "none" : std::to_string(trials));
  std::size_t all = 0;
  std::vector<std::string> missed;
  for (const Option& option : options_of(catalogue_)) {
    for (const std::string& value : option.values) {
      ++all;
      if (!options_tried_.contains(option.key + "=" + value))
        missed.push_back(option.key + "=" + value);
    }
  }
  text += fmt::format("Power cuts in timed mode, and as many in functional mode: {}\n", cuts_);
  text += fmt::format("Schemes and options tried: {} of {}\n", all - missed.size(), all);
  return missed.empty() ? text : text + fmt::format("Not tried: {}\n", fmt::join(missed, " "));
}

// It is slow, so only every so many seeds have it.
bool Stress::takes_instructions(std::uint64_t seed) const {
  constexpr std::uint64_t period = 16;
  return seed % period == 0 && lack_of_instruction_model(catalogue_.schemes()).empty();
}

Trial Stress::draw(std::uint64_t seed) const {
  constexpr int most_draws = 200;
  traces::Random random(seed);
  const std::vector<Option> options = options_of(catalogue_);
  for (int attempt = 1;; ++attempt) {
    std::string keys;
    for (const Option& option : options) {
      if (random.chance(option.chance))
        keys += option.key + "=" + option.values[random.below(option.values.size())] + " ";
    }
    // Zones take only two of the policies, so they would seldom be drawn.
    if (keys.find("ftl.scheme=zoned ") != std::string::npos)
      keys += random.chance(0.3) ? "buffer.policy=none " : "buffer.policy=lru ";
    // Without a capacitor or whole word lines, this is meant to destroy flushed data.
    const bool is_guarded = keys.find("=capacitor ") != std::string::npos ||
                            keys.find("=word-line ") != std::string::npos;
    if (is_guarded && keys_.empty() && random.chance(0.5)) keys += "power.damages_word_line=true ";
    if (takes_instructions(seed)) keys += "cpu.model=instructions ";
    try {
      return Trial::random(random.below(~std::uint64_t{0}), keys + keys_, catalogue_, 3);
    } catch (const ConfigError&) {
      if (attempt == most_draws) throw;
    }
  }
}

}  // namespace ssdcosim
