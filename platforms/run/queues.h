#pragma once

#include <ssdcosim/models/host/host.h>
#include <ssdcosim/platforms/config/config.h>
#include <ssdcosim/platforms/input/input.h>

namespace ssdcosim {

/// The part of the drive that one queue addresses.
struct QueueExtent {
  Sector first;
  std::uint64_t sectors;
};

/// Lays so many queues out on the drive, by `host.capacity`. Throws `ConfigError`.
std::vector<QueueExtent> read_queue_extents(const Config& config, std::size_t queues,
                                            const Target& drive);

/// Empty if the drive takes every command as it comes.
std::optional<Arbiter> read_arbiter(const Config& config, std::size_t queues, std::uint32_t dies);
/// Whether the queue's priority is carried on to the dies.
bool is_express(const Config& config, std::size_t queue);

}  // namespace ssdcosim
