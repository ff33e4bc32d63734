#pragma once

#include <ssdcosim/firmware/hal/nand_array.h>

namespace ssdcosim {

/// Leaves the cells as a power loss does in a program or an erase that the array has been given.
inline void tear_cells(NandArray& array, const Descriptor& operation, bool damages_word_line) {
  if (operation.operation == Operation::erase) array.spoil(operation.page.block);
  if (operation.operation == Operation::program) array.tear(operation.page, damages_word_line);
}

}  // namespace ssdcosim
