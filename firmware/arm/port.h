#pragma once

#include <ssdcosim/firmware/hal/board.h>

// How the firmware touches the board.
namespace ssdcosim::board {

template <class Value>
Value* at(std::uintptr_t address) {
  return reinterpret_cast<Value*>(address);  // NOLINT(performance-no-int-to-ptr)
}

inline Shared& shared() { return *at<Shared>(shared_address); }

inline volatile std::uint32_t& word_of(Register which) {
  return *at<volatile std::uint32_t>(registers_address + static_cast<std::uint32_t>(which));
}

inline std::uint32_t read(Register which) { return word_of(which); }

/// What was stored before reaches the hardware first, and what that changes is loaded anew.
template <class Value>
void write(Register which, Value value) {
  asm volatile("" ::: "memory");
  word_of(which) = static_cast<std::uint32_t>(value);
  asm volatile("" ::: "memory");
}

inline void sleep_until_interrupt(Sleep reason) {
  write(Register::sleep, reason);
  asm volatile("wfi" ::: "memory");
}

}  // namespace ssdcosim::board
