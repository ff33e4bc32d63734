#pragma once

#include <ssdcosim/firmware/hal/board.h>

// Ageing would take a hundred times as long on the instruction-set model as it does natively. So
// the same program does it as a Linux process under QEMU, and the model goes on from its memory.
namespace ssdcosim::board {

/// From now on a crash, or a long time without progress, ends the process and says where.
void watch_for_failures();
void note_progress();
/// Leaves the static data in the mailbox, and ends the process.
[[noreturn]] void leave_snapshot();

}  // namespace ssdcosim::board
