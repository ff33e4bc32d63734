#pragma once

#include <ssdcosim/firmware/ftl/ftl.h>

namespace ssdcosim {

/// The planes that `zones.dies` gives a virtual block. Throws `ConfigError`, as the next does.
std::uint32_t choose_zone_stripe(const Settings& settings, const Geometry& flash);

/// As many whole zones as hold `wanted_pages`, or as fit beside the flush log if that is fewer.
ZoneShape plan_zones(const Settings& settings, const Geometry& geometry, const Volume& volume,
                     std::uint64_t wanted_pages);

/// The pages of `ZoneRecords`, and the erased blocks that a recovery needs. Both are 0 for a drive
/// that cannot recover.
std::uint64_t record_pages(const Volume& volume, const Geometry& geometry, std::uint64_t zones);
std::uint32_t blocks_to_recover(const Volume& volume, const Geometry& geometry,
                                const ZoneShape& zones);

}  // namespace ssdcosim
