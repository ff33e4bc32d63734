#include <ssdcosim/platforms/drive/flash_parameters.h>
#include <ssdcosim/platforms/drive/front_end_parameters.h>
#include <ssdcosim/platforms/drive/limiting_defaults.h>

#include <fmt/format.h>

#include <algorithm>

namespace ssdcosim {

std::string limiting_defaults(const Settings& settings) {
  const auto is_default = [&](std::initializer_list<const char*> keys) {
    return std::none_of(keys.begin(), keys.end(),
                        [&](const char* key) { return settings.is_given(key); });
  };
  const bool keeps_dram = is_default({"dram.clock"});
  const bool keeps_cpu = is_default({"cpu.core", "cpu.clock"});
  // Every preset gives both.
  if (!keeps_dram && !keeps_cpu) return "";

  const FlashParameters flash = read_flash_parameters(settings, false);
  const Geometry& geometry = flash.geometry;
  const double dies = geometry.planes() / seconds(flash.nand.mean().read) * geometry.page_size;
  const double buses =
      geometry.channels / seconds(flash.controller.bus.page_out()) * geometry.page_size;
  const double link = read_link(settings).bandwidth.per_second();
  const bool keeps_bus = is_default({"bus.interface", "bus.transfer_rate"});
  const bool keeps_link = is_default({"link.interface", "link.bandwidth"});
  const double possible = std::min({dies, keeps_bus ? dies : buses, keeps_link ? dies : link});

  std::vector<std::string> limits;
  const auto limit = [&](bool is_kept, double bytes_a_second, const std::string& what) {
    if (is_kept && bytes_a_second < possible)
      limits.push_back(fmt::format("{} allows {:.0f} MB/s", what, bytes_a_second / 1e6));
  };
  // Each byte crosses the DRAM twice.
  const DramParameters dram = read_dram(settings);
  limit(keeps_dram, dram.burst_bytes / seconds(dram.burst) / 2,
        "the DRAM of 133 MHz (dram.clock, dram.devices)");
  const StepCosts costs = read_step_costs(settings);
  const std::uint64_t cycles = costs[Step::command].count + costs[Step::map_lookup].count +
                               3 * costs[Step::descriptor].count;
  limit(keeps_cpu, 4096 / seconds(read_cpu(settings).clock.time_for(cycles)),
        "with 4 KiB requests the ARM7 (cpu.core)");
  limit(keeps_bus, buses, "the SDR bus (bus.interface)");
  limit(keeps_link, link, "the SATA link (link.interface)");
  if (geometry.planes_per_die > 1 && geometry.word_line_pages == 0 &&
      is_default({"controller.multi_plane"}))
    limits.emplace_back("without controller.multi_plane a die uses one plane at a time");
  if (limits.empty()) return "";
  return fmt::format(
      "The platform keeps defaults that are those of a drive of 2010, and that limit it: {}. Set "
      "these "
      "keys, or start the file with extends = \"sn640\", which is a present-day drive.",
      fmt::join(limits, "; "));
}

}  // namespace ssdcosim
