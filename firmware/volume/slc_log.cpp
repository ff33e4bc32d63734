#include <ssdcosim/firmware/volume/slc_log.h>

#include <utility>

namespace ssdcosim {

bool SlcLog::holds(VirtualBlock block) const {
  const BlockUse* use = blocks_.find(block.value);
  return use != nullptr && use->units > 0;
}

std::optional<std::uint64_t> SlcLog::first_slot_of(VirtualBlock block, std::uint32_t member,
                                                   std::uint32_t first_page) const {
  if (!holds(block)) return std::nullopt;
  const auto found = first_slots_.find(key_of(block, member, first_page));
  if (found == first_slots_.end() || found->second < blocks_.find(block.value)->live_from)
    return std::nullopt;
  return found->second;
}

void SlcLog::push(const Unit& unit) {
  entries_.push_back(unit);
  first_slots_[key_of(unit.block, unit.member, unit.first_page)] = next_slot_;
  ++blocks_[unit.block.value].units;
  next_slot_ += unit.pages;
}

SlcLog::Entry SlcLog::pop() {
  const Unit unit = entries_.front();
  entries_.pop_front();
  const std::uint64_t slot = std::exchange(oldest_slot_, oldest_slot_ + unit.pages);
  const auto indexed = first_slots_.find(key_of(unit.block, unit.member, unit.first_page));
  if (indexed->second == slot) first_slots_.erase(indexed);
  BlockUse& use = blocks_[unit.block.value];
  const bool is_live = slot >= use.live_from;
  if (is_live) --use.units;
  return {unit, slot, is_live};
}

}  // namespace ssdcosim
