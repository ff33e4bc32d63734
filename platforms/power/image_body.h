#pragma once

#include <ssdcosim/firmware/hal/nand_array.h>
#include <ssdcosim/firmware/hal/nvram.h>

#include <streambuf>

namespace ssdcosim {

/// Writes the blocks that are in use and the kept sectors, as docs/power.md describes. Returns
/// whether there were any real bytes among them.
bool write_image_body(std::streambuf& out, const NandArray& array,
                      std::span<const KeptSector> kept);

/// Fills a blank array, and returns the kept sectors. Throws `std::exception` for what no release
/// writes.
std::vector<KeptSector> read_image_body(std::streambuf& in, NandArray& array, bool is_packed);

}  // namespace ssdcosim
