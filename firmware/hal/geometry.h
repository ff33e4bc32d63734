#pragma once

#include <ssdcosim/firmware/hal/types.h>

namespace ssdcosim {

/// The shape of the flash. Consecutive block numbers go over the channels first, then the dies,
/// then the planes, so neighbours work in parallel.
struct Geometry {
  std::uint32_t channels = 1;
  std::uint32_t dies_per_channel = 1;
  std::uint32_t planes_per_die = 1;
  std::uint32_t blocks_per_plane = 1;
  std::uint32_t pages_per_block = 1;
  std::uint32_t page_size = sector_size;
  std::uint32_t spare_size = 0;
  /// The mapping units that the firmware packs into a page. A DRAM frame holds one.
  std::uint32_t units_per_page = 1;
  /// If not 0, one program takes so many pages on each plane: a word line.
  std::uint32_t word_line_pages = 0;
  std::uint32_t bits_per_cell = 1;

  constexpr std::uint32_t dies() const { return channels * dies_per_channel; }
  constexpr std::uint32_t planes() const { return dies() * planes_per_die; }
  constexpr std::uint64_t blocks() const { return std::uint64_t{planes()} * blocks_per_plane; }
  constexpr std::uint64_t pages() const { return blocks() * pages_per_block; }
  constexpr std::uint32_t sectors_per_page() const { return page_size / sector_size; }
  constexpr SectorMask whole_page() const { return sector_range(0, sectors_per_page()); }

  constexpr std::uint32_t sectors_per_unit() const { return sectors_per_page() / units_per_page; }

  /// The flash as policies and FTLs see it, to whom each mapping unit is a page.
  constexpr Geometry in_units() const {
    Geometry view = *this;
    view.pages_per_block *= units_per_page;
    view.page_size /= units_per_page;
    view.spare_size /= units_per_page;
    view.units_per_page = 1;
    return view;
  }

  /// The plane's number in the whole drive.
  constexpr std::uint32_t plane_of(PhysicalBlock block) const { return block.value % planes(); }
};

}  // namespace ssdcosim
