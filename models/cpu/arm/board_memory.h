#pragma once

#include <ssdcosim/firmware/hal/board.h>

namespace ssdcosim {

/// All that the ARM core can address. Untouched parts take no room. From the stack on it lies in a
/// file, which another process can map.
class BoardMemory {
 public:
  BoardMemory();
  ~BoardMemory();
  BoardMemory(const BoardMemory&) = delete;
  BoardMemory& operator=(const BoardMemory&) = delete;

  Byte* at(std::uint32_t address) const { return base_ + address; }
  std::span<Byte> between(std::uint32_t first, std::uint32_t end) const {
    return {at(first), at(end)};
  }
  board::Shared& shared() const {
    return *reinterpret_cast<board::Shared*>(at(board::shared_address));
  }
  int file() const { return file_; }
  /// Zeros all that is above the code.
  void clear(std::uint32_t data_address);

 private:
  int file_;
  Byte* base_ = nullptr;
};

}  // namespace ssdcosim
