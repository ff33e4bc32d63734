#pragma once

#include <ssdcosim/firmware/hal/geometry.h>
#include <ssdcosim/firmware/hal/spare_area.h>

#include <map>
#include <set>
#include <span>

namespace ssdcosim {

/// The label of every programmed unit of the flash, which is what a checkpoint holds. Its pages
/// list *stretches* of a block's units. Each page can be read by itself, so any may be lost.
class LabelMap {
 public:
  explicit LabelMap(const Geometry& flash) : flash_(flash) {}

  /// The most pages that so many units of so many blocks take.
  std::uint64_t pages_for(std::uint64_t units, std::uint64_t blocks) const;

  void note_erase(PhysicalBlock block, std::uint64_t erase_sequence);
  /// The same for an erase in the past, which keeps what is known of the block.
  void note_generation(PhysicalBlock block, std::uint64_t erase_sequence) {
    blocks_[block].erase_sequence = erase_sequence;
  }
  void note_page(PhysicalPage page, std::span<const UnitLabel> labels);
  std::uint64_t unsaved_units() const { return unsaved_units_; }
  /// Lists all of it, or what is new since the last call.
  std::vector<TableWords> save(bool whole);

  /// Takes in the stretches of these pages that their blocks still hold.
  void load(std::span<const TableWords> pages, std::span<const BlockHead> heads);
  /// False if the page has to be read.
  bool find(PhysicalPage page, const BlockHead& head, SpareArea& found) const;

 private:
  struct Entry {
    LogicalPage owner;
    bool has_table = false;
    std::uint64_t version = 0;
  };
  struct Block {
    std::uint64_t erase_sequence = 0;
    std::vector<Entry> entries;
    std::uint32_t saved = 0;
  };

  std::uint32_t page_words() const { return flash_.in_units().page_size / 4; }

  Geometry flash_;
  std::map<PhysicalBlock, Block> blocks_;
  std::set<PhysicalBlock> changed_;
  std::uint64_t unsaved_units_ = 0;
};

}  // namespace ssdcosim
