#include <ssdcosim/platforms/config/queue_settings.h>
#include <ssdcosim/platforms/run/queues.h>

#include <fmt/format.h>

namespace ssdcosim {
namespace {

bool is_weighted(const Config& config) { return config.word("link.arbitration") == "weighted"; }

QueuePriority read_priority(const Settings& queue) {
  const std::string_view priority = queue.word("host.priority");
  if (priority == "urgent") return {1, true};
  const std::uint32_t usual = priority == "low" ? 1 : 2;
  return {queue.count_or("host.weight", priority == "high" ? 4 : usual)};
}

/// 0 for auto.
std::uint64_t read_own_sectors(const Settings& queue, const Target& drive) {
  if (queue.word("host.capacity") == "auto") return 0;
  const bool is_zoned = drive.zones.count > 0;
  const std::uint64_t step = is_zoned ? drive.zones.size : drive.page_sectors;
  const std::uint64_t page = (is_zoned ? drive.zones.capacity : step) * sector_size;
  const std::uint64_t bytes = queue.amount("host.capacity", drive.sectors / step * page);
  if (bytes < page || (bytes % page != 0 && !queue.is_share("host.capacity")))
    queue.refuse("host.capacity",
                 fmt::format("it must be a whole number of {} {}, and at least one",
                             format_bytes(page), is_zoned ? "zones" : "pages"));
  return bytes / page * step;
}

}  // namespace

std::vector<QueueExtent> read_queue_extents(const Config& config, std::size_t queues,
                                            const Target& drive) {
  std::vector<QueueExtent> extents(queues, {Sector(0), drive.sectors});
  if (queues > 1 && config.flag("host.shared_addresses")) return extents;
  std::uint64_t left = drive.sectors;
  std::size_t sharers = 0;
  for (std::size_t queue = 0; queue < queues; ++queue) {
    const QueueSettings settings(config, queue);
    extents[queue].sectors = read_own_sectors(settings, drive);
    if (extents[queue].sectors > left)
      settings.refuse("host.capacity",
                      "the queues before it leave only " + format_bytes(left * sector_size));
    left -= extents[queue].sectors;
    sharers += extents[queue].sectors == 0 ? 1U : 0U;
  }
  const std::uint64_t step = drive.zones.count > 0 ? drive.zones.size : drive.block_sectors;
  const std::uint64_t share = sharers <= 1 ? left : left / sharers / step * step;
  if (sharers > 0 && share == 0) {
    config.refuse("host.shared_addresses",
                  "too few blocks are left for each queue to have its own; set it to true, or "
                  "lower host.capacity");
  }
  Sector next(0);
  for (QueueExtent& extent : extents) {
    extent = {next, extent.sectors == 0 ? share : extent.sectors};
    next = next + extent.sectors;
  }
  return extents;
}

std::optional<Arbiter> read_arbiter(const Config& config, std::size_t queues, std::uint32_t dies) {
  if (!is_weighted(config) && config.word("link.command_slots") == "auto") return std::nullopt;
  std::vector<QueuePriority> priorities(queues);
  for (std::size_t queue = 0; queue < queues && is_weighted(config); ++queue)
    priorities[queue] = read_priority(QueueSettings(config, queue));
  return Arbiter(priorities, config.count_or("link.command_slots", std::max(4U, dies)));
}

bool is_express(const Config& config, std::size_t queue) {
  return is_weighted(config) && read_priority(QueueSettings(config, queue)).is_urgent &&
         config.flag("controller.priority_at_dies");
}

}  // namespace ssdcosim
