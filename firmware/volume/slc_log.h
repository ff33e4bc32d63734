#pragma once

#include <ssdcosim/firmware/hal/sparse_table.h>
#include <ssdcosim/firmware/volume/virtual_address.h>

#include <boost/unordered/unordered_flat_map.hpp>

#include <deque>
#include <optional>

namespace ssdcosim {

/// What the SLC cache holds, oldest first. It numbers its *slots* without end; a slot is what one
/// die takes in one program in SLC mode, which is a page on each plane.
class SlcLog {
 public:
  /// A program unit of a virtual block. Each page of its word line has a slot.
  struct Unit {
    VirtualBlock block;
    /// The block's member on the first of its planes.
    std::uint32_t member;
    std::uint32_t first_page;
    std::uint32_t pages;
  };
  struct Entry {
    Unit unit;
    std::uint64_t first_slot;
    /// False if the block has been released since.
    bool is_live;
  };

  explicit SlcLog(std::uint32_t blocks) : blocks_(blocks) {}

  bool empty() const { return entries_.empty(); }
  std::uint64_t oldest_slot() const { return oldest_slot_; }
  std::uint64_t next_slot() const { return next_slot_; }
  std::uint64_t slots() const { return next_slot_ - oldest_slot_; }
  bool holds(VirtualBlock block) const;
  std::optional<std::uint64_t> first_slot_of(VirtualBlock block, std::uint32_t member,
                                             std::uint32_t first_page) const;

  void push(const Unit& unit);
  Entry pop();
  void forget(VirtualBlock block) { blocks_[block.value] = {0, next_slot_}; }
  /// The log must be empty.
  void skip_to(std::uint64_t slot) { oldest_slot_ = next_slot_ = slot; }

 private:
  struct BlockUse {
    std::uint32_t units = 0;
    /// What the block has in earlier slots is from before its last release.
    std::uint64_t live_from = 0;
  };
  using Key = std::pair<std::uint64_t, std::uint32_t>;

  static Key key_of(VirtualBlock block, std::uint32_t member, std::uint32_t first_page) {
    return {std::uint64_t{block.value} << 32 | member, first_page};
  }

  std::deque<Unit> entries_;
  boost::unordered_flat_map<Key, std::uint64_t> first_slots_;
  SparseTable<BlockUse> blocks_;
  std::uint64_t oldest_slot_ = 0;
  std::uint64_t next_slot_ = 0;
};

}  // namespace ssdcosim
