#pragma once

#include <ssdcosim/firmware/hal/zone_types.h>

#include <vector>

namespace ssdcosim {

/// The zones' states and write pointers, and the rules for changing them. A call that fails changes
/// nothing. See docs/zones.md.
class ZoneTable {
 public:
  struct Zone {
    ZoneState state = ZoneState::empty;
    /// The sectors that the host has written. A finish does not change it.
    std::uint64_t written = 0;
  };

  explicit ZoneTable(const ZoneShape& shape) : shape_(shape), zones_(shape.count) {}

  const Zone& operator[](std::uint32_t zone) const { return zones_[zone]; }
  /// The open and the closed zones, in the order in which they were last opened.
  const std::vector<std::uint32_t>& active() const { return active_; }

  /// `offset` counts from the zone's start.
  ZoneStatus write(std::uint32_t zone, std::uint64_t offset, std::uint64_t sectors);
  ZoneStatus open(std::uint32_t zone) { return open_as(zone, ZoneState::explicitly_open); }
  ZoneStatus close(std::uint32_t zone);
  void finish(std::uint32_t zone) { change(zone, ZoneState::full); }
  void reset(std::uint32_t zone);
  void fill_all() { zones_.assign(shape_.count, {ZoneState::full, shape_.capacity}); }
  /// After a recovery: the zone has so much data, and is closed if that is any.
  void restore(std::uint32_t zone, std::uint64_t written);

 private:
  ZoneStatus open_as(std::uint32_t zone, ZoneState state);
  void change(std::uint32_t zone, ZoneState state);

  ZoneShape shape_;
  std::vector<Zone> zones_;
  std::vector<std::uint32_t> active_;
  std::uint32_t open_ = 0;
};

}  // namespace ssdcosim
