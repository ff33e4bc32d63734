#include <ssdcosim/firmware/zones/flush_log.h>
#include <ssdcosim/firmware/zones/zone_plan.h>
#include <ssdcosim/firmware/zones/zone_records.h>

#include <fmt/format.h>

#include <algorithm>

namespace ssdcosim {
namespace {

std::uint64_t read_capacity_pages(const Settings& settings, std::uint64_t page_size,
                                  std::uint64_t block_pages) {
  const std::uint64_t bytes = settings.amount("zones.capacity", block_pages * page_size);
  if (settings.is_share("zones.capacity")) return std::max<std::uint64_t>(1, bytes / page_size);
  if (bytes % page_size != 0) {
    settings.refuse(
        "zones.capacity",
        fmt::format("it must be a whole number of {} pages, such as {}", format_bytes(page_size),
                    format_bytes(divide_up(bytes, page_size) * page_size)));
  }
  return bytes / page_size;
}

std::uint64_t read_size_pages(const Settings& settings, std::uint64_t page_size,
                              std::uint64_t capacity_pages) {
  const std::uint64_t usual = std::bit_ceil(capacity_pages) * page_size;
  const std::uint64_t bytes = settings.bytes_or("zones.size", usual);
  if (bytes % page_size != 0 || bytes / page_size < capacity_pages) {
    settings.refuse(
        "zones.size",
        fmt::format("it must be a whole number of {} pages and hold zones.capacity, which is {}; "
                    "use {}, or lower zones.capacity",
                    format_bytes(page_size), format_bytes(capacity_pages * page_size),
                    format_bytes(usual)));
  }
  return bytes / page_size;
}

/// A recovery may copy each active zone and one other, and writes a third log beside two.
std::uint64_t blocks_to_recover(const Volume& volume, const Geometry& geometry, std::uint64_t zones,
                                std::uint64_t active, std::uint64_t zone_blocks) {
  if (volume.labels() == nullptr) return 0;
  return (active + 1) * zone_blocks +
         FlushLog::blocks_needed(volume, active, record_pages(volume, geometry, zones)) / 2;
}

}  // namespace

std::uint64_t record_pages(const Volume& volume, const Geometry& geometry, std::uint64_t zones) {
  return volume.labels() != nullptr ? ZoneRecords::pages_for(zones, geometry.page_size) : 0;
}

std::uint32_t blocks_to_recover(const Volume& volume, const Geometry& geometry,
                                const ZoneShape& zones) {
  return static_cast<std::uint32_t>(
      blocks_to_recover(volume, geometry, zones.count, std::min(zones.count, zones.most_active),
                        zones.backing / geometry.sectors_per_page() / volume.block_pages()));
}

std::uint32_t choose_zone_stripe(const Settings& settings, const Geometry& flash) {
  const std::uint32_t dies = settings.count_or("zones.dies", flash.dies());
  if (flash.dies() % dies == 0) return dies * flash.planes_per_die;
  std::vector<std::uint32_t> divisors;
  for (std::uint32_t count = 1; count <= flash.dies(); ++count) {
    if (flash.dies() % count == 0) divisors.push_back(count);
  }
  settings.refuse("zones.dies", fmt::format("it must divide the drive's {} dies; use one of {}",
                                            flash.dies(), fmt::join(divisors, ", ")));
}

ZoneShape plan_zones(const Settings& settings, const Geometry& geometry, const Volume& volume,
                     std::uint64_t wanted_pages) {
  const std::uint64_t capacity =
      read_capacity_pages(settings, geometry.page_size, volume.block_pages());
  const std::uint64_t size = read_size_pages(settings, geometry.page_size, capacity);
  const std::uint64_t blocks = divide_up(capacity, volume.block_pages());
  const std::uint32_t most_active = settings.count("zones.max_active");
  const std::uint32_t most_open = settings.count_or("zones.max_open", most_active);
  if (most_open > most_active)
    settings.refuse("zones.max_open",
                    fmt::format("an open zone is active; use at most zones.max_active, which is {}",
                                most_active));

  const std::uint64_t wanted = wanted_pages / capacity;
  std::uint64_t count = std::min(wanted, volume.blocks() / blocks);
  const auto blocks_needed = [&] {
    const std::uint64_t active = std::min<std::uint64_t>(count, most_active);
    return count * blocks + volume.kept_blocks() +
           FlushLog::blocks_needed(volume, active, record_pages(volume, geometry, count)) +
           blocks_to_recover(volume, geometry, count, active, blocks);
  };
  while (count > 0 && blocks_needed() > volume.blocks()) --count;
  const std::string zone = format_bytes(capacity * geometry.page_size);
  if (count == 0) {
    settings.refuse(
        "zones.capacity",
        fmt::format("the drive has no room for one zone of {}; lower it or zones.dies, or raise {}",
                    zone, wanted == 0 ? "ftl.capacity" : "flash.blocks_per_plane"));
  }
  if (count < wanted && settings.word("ftl.capacity") != "auto") {
    settings.refuse("ftl.capacity",
                    fmt::format("the flash has room for {} zones of {}; use at most {}, or auto",
                                count, zone, format_bytes(count * capacity * geometry.page_size)));
  }
  if (count * size >= LogicalPage::nowhere)
    settings.refuse("zones.size", "the zones would span over 2^32 pages; lower it or ftl.capacity");
  const std::uint64_t sectors = geometry.sectors_per_page();
  return {static_cast<std::uint32_t>(count),       size * sectors, capacity * sectors,
          blocks * volume.block_pages() * sectors, most_active,    most_open};
}

}  // namespace ssdcosim
