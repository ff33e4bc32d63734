#pragma once

#include <ssdcosim/firmware/ftl/ftl.h>

namespace ssdcosim {

/// Maps zones to virtual blocks, with one entry a block. Its logical pages leave out the gaps
/// between zones: each zone starts a logical block, and is written in order.
class ZonedFtl final : public Ftl {
 public:
  explicit ZonedFtl(const FtlContext& context);

  static std::uint64_t blocks_needed(const Settings& /*settings*/, const FtlShape& shape) {
    return shape.logical_blocks();
  }
  /// Only a reset takes data away.
  void trim(LogicalPage /*page*/) override {}
  void adopt_fill() override { blocks_.start_as_identity(shape().logical_blocks()); }
  /// `ZoneRecovery` has given it its blocks by then.
  void recover_from(Survey& /*survey*/) override {}
  std::uint64_t table_bytes() const override {
    return std::uint64_t{shape().logical_blocks()} * map_entry_size;
  }

  /// Of a page that has been written.
  VirtualPage place_of(LogicalPage page) const;
  /// Pads the unwritten pages of the zone's first `pages`, and programs all that waits.
  void write_out(LogicalPage zone, std::uint32_t pages);
  void erase(LogicalPage zone, std::uint32_t pages);
  /// Makes the first `pages` pages of a zone lie in its blocks. A block is copied unless it can go
  /// on where they end, or the zone `is_full` and will not go on.
  void recover_zone(Survey& survey, LogicalPage zone, std::uint32_t pages, bool is_full);

 private:
  void write_pages(std::span<const PageWrite> pages) override;
  Location locate(LogicalPage page) override;
  LogicalBlock block_of(LogicalPage page) const { return LogicalBlock(page.value / by_block_); }
  /// Takes a free block if the page's has none yet.
  VirtualBlock block_for(LogicalPage page);

  Divisor by_block_{shape().block_pages};
  AddressMap<LogicalBlock, VirtualBlock> blocks_;
  DramTable table_;
};

}  // namespace ssdcosim
