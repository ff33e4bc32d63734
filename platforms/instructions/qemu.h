#pragma once

#include <string_view>

namespace ssdcosim {

bool has_qemu();

/// Runs the ARM program as a Linux process that preconditions the drive in the board's memory.
/// Returns its exit status.
int run_under_qemu(std::string_view program, int memory_file);

}  // namespace ssdcosim
