#pragma once

#include <ssdcosim/firmware/hal/divisor.h>
#include <ssdcosim/firmware/hal/geometry.h>

namespace ssdcosim {

/// Finds the channel, die and plane of a block, in the order that `Geometry` describes.
class BlockLocator {
 public:
  explicit BlockLocator(const Geometry& geometry)
      : channels_(geometry.channels),
        ways_(geometry.dies_per_channel),
        dies_(geometry.dies()),
        planes_(geometry.planes_per_die) {}

  std::uint32_t channel_of(PhysicalBlock block) const { return block.value % channels_; }
  /// The die's place on its channel.
  std::uint32_t way_of(PhysicalBlock block) const { return block.value / channels_ % ways_; }
  std::uint32_t plane_in_die(PhysicalBlock block) const { return block.value / dies_ % planes_; }

 private:
  Divisor channels_;
  Divisor ways_;
  Divisor dies_;
  Divisor planes_;
};

}  // namespace ssdcosim
