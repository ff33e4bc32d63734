#include <ssdcosim/firmware/hal/types.h>
#include <ssdcosim/platforms/drive/flash_parameters.h>

#include <fmt/core.h>

namespace ssdcosim {
namespace {

std::uint32_t read_page_types(const Settings& settings) {
  const std::string_view cell = settings.word("flash.cell");
  if (cell == "qlc") return 4;
  if (cell == "tlc") return 3;
  return cell == "slc" ? 1 : 2;
}

std::uint32_t read_units_per_page(const Settings& settings, std::uint32_t page_size) {
  const std::uint32_t unit = settings.count_or("ftl.mapping_unit", page_size);
  const auto fits = [&](std::uint32_t size) {
    return size % sector_size == 0 && page_size % size == 0;
  };
  if (fits(unit)) return page_size / unit;
  std::uint32_t nearest = std::min(unit, page_size);
  while (!fits(nearest)) --nearest;
  settings.refuse("ftl.mapping_unit",
                  fmt::format("it must be a multiple of 512B that divides the page of {}; use {}, "
                              "or auto for the whole page",
                              format_bytes(page_size), format_bytes(nearest)));
}

Geometry read_geometry(const Settings& settings) {
  Geometry geometry{
      settings.count("flash.channels"),        settings.count("flash.dies_per_channel"),
      settings.count("flash.planes_per_die"),  settings.count("flash.blocks_per_plane"),
      settings.count("flash.pages_per_block"), settings.count("flash.page_size"),
      settings.count("flash.spare_size")};
  if (geometry.page_size % sector_size != 0) {
    settings.refuse("flash.page_size", "it must be a multiple of 512B");
  }
  geometry.units_per_page = read_units_per_page(settings, geometry.page_size);
  geometry.bits_per_cell = read_page_types(settings);
  if (settings.word("flash.program_unit") == "word-line")
    geometry.word_line_pages = geometry.bits_per_cell;
  constexpr std::uint32_t most_dies = 4096;
  if (geometry.dies() > most_dies) {
    settings.refuse("flash.dies_per_channel",
                    fmt::format("the drive has {} dies and the limit is {}; use at most {}",
                                geometry.dies(), most_dies, most_dies / geometry.channels));
  }
  constexpr std::uint64_t most_blocks = 1 << 26;
  if (geometry.blocks() > most_blocks) {
    settings.refuse("flash.blocks_per_plane",
                    fmt::format("the flash has {} blocks and the limit is {}; use at most {}",
                                geometry.blocks(), most_blocks, most_blocks / geometry.planes()));
  }
  constexpr std::uint64_t most_pages = LogicalPage::nowhere - 1;
  const Geometry units = geometry.in_units();
  if (units.pages() > most_pages) {
    settings.refuse(
        "flash.blocks_per_plane",
        fmt::format("the flash has {} {} and the limit is {}; use at most {} blocks", units.pages(),
                    geometry.units_per_page > 1 ? "mapping units" : "pages", most_pages,
                    most_pages / units.planes() / units.pages_per_block));
  }
  return geometry;
}

NandTiming read_array_times(const Settings& settings) {
  NandTiming nand;
  nand.page_types = read_page_types(settings);
  nand.programs_word_lines = settings.word("flash.program_unit") == "word-line";
  const auto by_type = [&](const std::string& key) {
    std::array<Time, 3> times{settings.time(key)};
    if (nand.page_types > 2) times[1] = settings.time_or(key + "_middle", times[0]);
    if (nand.page_types > 1)
      times[std::min(2U, nand.page_types - 1)] = settings.time_or(key + "_upper", times[0]);
    return times;
  };
  nand.read = by_type("flash.t_read");
  if (nand.programs_word_lines) {
    nand.program.fill(settings.time("flash.t_program"));
  } else {
    nand.program = by_type("flash.t_program");
  }
  if (nand.page_types == 4) {
    nand.read_top = settings.time_or("flash.t_read_top", nand.read[0]);
    nand.program_top = nand.programs_word_lines
                           ? nand.program[0]
                           : settings.time_or("flash.t_program_top", nand.program[0]);
  }
  nand.erase = settings.time("flash.t_erase");
  if (settings.number("slc_cache.size") > 0) {
    nand.slc = {settings.time("slc_cache.t_read"), settings.time("slc_cache.t_program"),
                settings.time_or("slc_cache.t_erase", nand.erase)};
  }
  return nand;
}

OnfiTiming read_onfi_mode(const Settings& settings) {
  const std::string_view name = settings.word("bus.interface");
  BusInterface interface = name == "sdr" ? BusInterface::sdr : BusInterface::nv_ddr3;
  if (name == "nv-ddr2") interface = BusInterface::nv_ddr2;
  if (name == "nv-ddr") interface = BusInterface::nv_ddr;
  std::uint32_t usual = highest_mode(name == "nv-ddr3" ? BusInterface::nv_ddr2 : interface);
  while (usual < highest_mode(interface) && settings.word("bus.transfer_rate") != "auto" &&
         onfi_mode(interface, usual).out_rate < settings.number("bus.transfer_rate"))
    ++usual;
  const std::uint32_t mode = settings.count_or("bus.mode", usual);
  if (mode > highest_mode(interface)) {
    settings.refuse("bus.mode", fmt::format("{} has modes 0 to {}", name, highest_mode(interface)));
  }
  OnfiTiming timing = onfi_mode(interface, mode);
  // These are the part's to say.
  timing.t_wb = settings.time_or("bus.t_wb", timing.t_wb);
  timing.t_adl = settings.time_or("bus.t_adl", timing.t_adl);
  timing.t_ccs = settings.time_or("bus.t_ccs", timing.t_ccs);
  return timing;
}

BusTiming read_bus(const Settings& settings, const Geometry& geometry, OnfiTiming timing) {
  timing.out_rate = settings.number_or("bus.transfer_rate", timing.out_rate);
  if (settings.word("bus.transfer_rate") != "auto") timing.in_rate = timing.out_rate;
  timing.cycle = settings.time_or("bus.cycle", timing.cycle);
  timing.t_cs = settings.time_or("bus.t_cs", timing.t_cs);
  timing.t_rr = settings.time_or("bus.t_rr", timing.t_rr);
  timing.t_whr = settings.time_or("bus.t_whr", timing.t_whr);
  timing.t_rhw = settings.time_or("bus.t_rhw", timing.t_rhw);
  const std::uint32_t width = settings.count("bus.width");
  if (width % 8 != 0) settings.refuse("bus.width", "it must be a multiple of 8");
  return {
      timing,
      static_cast<std::uint32_t>(divide_up(geometry.page_size + geometry.spare_size, width / 8)),
      settings.time("controller.command_overhead")};
}

/// Reads a command's times only if the controller uses it.
void read_scheduling(const Settings& settings, FlashParameters& hardware) {
  ControllerParameters& controller = hardware.controller;
  NandTiming& nand = hardware.nand;
  const auto time_if = [&](bool used, std::string_view key) {
    return used ? settings.time(key) : Time{};
  };
  controller.ring_size = settings.count("controller.ring_size");
  // A full ring frees a quarter at a time, which must not cut a program unit in two.
  const std::uint32_t least_ring =
      2 * hardware.geometry.word_line_pages * hardware.geometry.planes_per_die;
  if (controller.ring_size < least_ring) {
    settings.refuse("controller.ring_size",
                    fmt::format("it must hold two program units: use at least {}", least_ring));
  }
  controller.multi_plane =
      hardware.geometry.planes_per_die > 1 && settings.flag("controller.multi_plane");
  controller.gather_time = time_if(controller.multi_plane, "controller.gather_time");
  controller.keeps_frames = settings.word("power.protection") == "nvram";
  controller.shares_reads = settings.flag("controller.share_reads");
  controller.independent_planes = nand.independent_planes =
      hardware.geometry.planes_per_die > 1 && settings.flag("flash.independent_planes");
  controller.cache_read = !controller.independent_planes && settings.flag("controller.cache_read");
  controller.cache_program = settings.flag("controller.cache_program");
  const std::string_view suspend = settings.word("controller.suspend");
  controller.suspends_programs = suspend == "program" || suspend == "both";
  controller.suspends_erases = suspend == "erase" || suspend == "both";
  if (suspend != "off" && settings.word("controller.max_suspends") != "unlimited")
    controller.most_suspends = settings.count("controller.max_suspends");
  if (settings.word_or("controller.scheduling", suspend == "off" ? "fifo" : "reads-first") !=
      "fifo") {
    controller.overtakes = settings.count("controller.max_overtakes");
  } else if (suspend != "off") {
    settings.refuse("controller.scheduling",
                    "suspending lets reads go first; use reads-first, or controller.suspend=off");
  }
  controller.poll_interval =
      time_if(settings.word("bus.ready_signal") == "polling", "bus.poll_interval");
  nand.t_dbsy = time_if(controller.multi_plane || nand.programs_word_lines, "flash.t_dbsy");
  nand.t_cache_read = time_if(controller.cache_read, "flash.t_cache_read");
  nand.t_cache_program = time_if(controller.cache_program, "flash.t_cache_program");
  nand.t_program_suspend = time_if(controller.suspends_programs, "flash.t_program_suspend");
  nand.t_erase_suspend = time_if(controller.suspends_erases, "flash.t_erase_suspend");
  nand.variation = settings.number("flash.time_variation");
  nand.program_variation = settings.number_or("flash.program_variation", nand.variation);
  if (nand.variation > 0 || nand.program_variation > 0) hardware.seed = settings.count("run.seed");
}

}  // namespace

FlashParameters read_flash_parameters(const Settings& settings, bool scheduling) {
  FlashParameters hardware{
      read_geometry(settings), read_array_times(settings), {}, read_onfi_mode(settings)};
  const Geometry& geometry = hardware.geometry;
  hardware.nand.t_wb = hardware.minimums.t_wb;
  hardware.controller.bus = read_bus(settings, geometry, hardware.minimums);
  hardware.controller.ecc_latency = settings.time("ecc.latency");
  if (settings.word("ecc.throughput") != "unlimited") {
    hardware.controller.ecc_page =
        Rate(settings.number("ecc.throughput")).time_for(geometry.page_size);
  }
  if (scheduling) read_scheduling(settings, hardware);
  return hardware;
}

}  // namespace ssdcosim
