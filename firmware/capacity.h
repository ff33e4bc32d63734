#pragma once

#include <ssdcosim/firmware/ftl/ftl.h>

namespace ssdcosim {

/// `flash.stripe`, or the FTL's default for it. Refuses an FTL that cannot work on this flash.
std::uint32_t choose_stripe(const Settings& settings, const Geometry& geometry,
                            const FtlScheme& scheme);

/// What the host sees, from `ftl.capacity` or `ftl.spare_ratio`. Refuses a drive that leaves the
/// FTL too little spare area.
FtlShape choose_host_shape(const Settings& settings, const Geometry& geometry, const Volume& volume,
                           const FtlScheme& scheme, const ZoneShape& zones);

/// What the FTL maps: the host's pages, and those that keep trims if the drive is to recover.
FtlShape with_trim_map(FtlShape shape, const Volume& volume, const FtlScheme& scheme);

/// None unless the scheme is zoned.
ZoneShape choose_zones(const Settings& settings, const Geometry& geometry, const Volume& volume,
                       const FtlScheme& scheme);

}  // namespace ssdcosim
