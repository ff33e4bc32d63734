#include <ssdcosim/firmware/zones/zone_table.h>

#include <algorithm>

namespace ssdcosim {
namespace {

bool is_open(ZoneState state) {
  return state == ZoneState::implicitly_open || state == ZoneState::explicitly_open;
}

}  // namespace

ZoneStatus ZoneTable::write(std::uint32_t zone, std::uint64_t offset, std::uint64_t sectors) {
  if (zones_[zone].state == ZoneState::full) return ZoneStatus::zone_is_full;
  if (offset != zones_[zone].written) return ZoneStatus::zone_invalid_write;
  if (offset + sectors > shape_.capacity) return ZoneStatus::zone_boundary_error;
  if (!is_open(zones_[zone].state)) {
    const ZoneStatus status = open_as(zone, ZoneState::implicitly_open);
    if (status != ZoneStatus::success) return status;
  }
  if ((zones_[zone].written += sectors) == shape_.capacity) finish(zone);
  return ZoneStatus::success;
}

ZoneStatus ZoneTable::close(std::uint32_t zone) {
  if (!is_open(zones_[zone].state) && zones_[zone].state != ZoneState::closed)
    return ZoneStatus::invalid_zone_state_transition;
  change(zone, ZoneState::closed);
  return ZoneStatus::success;
}

void ZoneTable::reset(std::uint32_t zone) {
  change(zone, ZoneState::empty);
  zones_[zone].written = 0;
}

void ZoneTable::restore(std::uint32_t zone, std::uint64_t written) {
  if (written > 0 && zones_[zone].state == ZoneState::empty) active_.push_back(zone);
  zones_[zone] = {written > 0 ? ZoneState::closed : ZoneState::empty, written};
}

ZoneStatus ZoneTable::open_as(std::uint32_t zone, ZoneState state) {
  const ZoneState before = zones_[zone].state;
  if (before == ZoneState::full) return ZoneStatus::invalid_zone_state_transition;
  if (before == ZoneState::empty && active_.size() == shape_.most_active)
    return ZoneStatus::too_many_active_zones;
  if (!is_open(before) && open_ == shape_.most_open) {
    const auto oldest = std::find_if(active_.begin(), active_.end(), [this](std::uint32_t other) {
      return zones_[other].state == ZoneState::implicitly_open;
    });
    if (oldest == active_.end()) return ZoneStatus::too_many_open_zones;
    change(*oldest, ZoneState::closed);
  }
  change(zone, state);
  return ZoneStatus::success;
}

void ZoneTable::change(std::uint32_t zone, ZoneState state) {
  if (is_open(zones_[zone].state)) --open_;
  if (state != ZoneState::closed) std::erase(active_, zone);
  if (is_open(state)) {
    ++open_;
    active_.push_back(zone);
  }
  zones_[zone].state = state;
}

}  // namespace ssdcosim
