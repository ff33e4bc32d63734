#pragma once

#include <ssdcosim/firmware/hal/descriptor.h>
#include <ssdcosim/firmware/volume/virtual_address.h>

namespace ssdcosim {

/// A true page that is whole in the DRAM, and its place in a virtual block.
struct PageImage {
  std::uint32_t member;
  std::uint32_t page;
  Frame frame;
  /// One for each mapping unit.
  const LogicalPage* owners;
  Cause cause;
  /// Its first mapping unit. Invalid for parity.
  VirtualPage first{};
};

}  // namespace ssdcosim
