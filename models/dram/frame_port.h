#pragma once

#include <ssdcosim/models/dram/dram.h>

#include <tlm_utils/simple_initiator_socket.h>

namespace ssdcosim {

/// A DMA engine's socket to the DRAM, which it addresses by frame and sector.
class FramePort final : public tlm_utils::simple_initiator_socket<FramePort> {
 public:
  FramePort(const char* name, std::uint32_t sectors_per_page, Payload payload)
      : simple_initiator_socket(name), sectors_per_page_(sectors_per_page), payload_(payload) {}

  /// Moves the sectors and returns the end time. `locate(index)` gives a sector's place outside.
  template <class Locator>
  Time move(Access direction, Frame frame, SectorMask sectors, Time start, Locator&& locate) {
    const auto move_run = [&](std::uint32_t first, std::uint32_t count) {
      const std::uint64_t sector = std::uint64_t{frame.value} * sectors_per_page_ + first;
      transaction_.detail.address = sector * sector_size;
      transaction_.detail.bytes = std::uint64_t{count} * sector_size;
      transaction_.detail.direction = direction;
      transaction_.set_address(payload_bytes(payload_, sector));
      transaction_.prepare(
          direction == Access::read ? tlm::TLM_READ_COMMAND : tlm::TLM_WRITE_COMMAND,
          {locate(first), payload_bytes(payload_, count)});
      return route_.send(transaction_, start);
    };
    if (sectors == whole_page_) [[likely]]
      return move_run(0, sectors_per_page_);
    Time end = start;
    for_each_run(sectors,
                 [&](std::uint32_t first, std::uint32_t count) { end = move_run(first, count); });
    return end;
  }

  /// The same, to or from a whole page.
  Time move_page(Access direction, Frame frame, SectorMask sectors, Time start, Byte* page) {
    return move(direction, frame, sectors, start,
                [&](std::uint32_t index) { return page + payload_bytes(payload_, index); });
  }

 private:
  Route route_{*this};
  std::uint32_t sectors_per_page_;
  SectorMask whole_page_ = sector_range(0, sectors_per_page_);
  Payload payload_;
  Transaction<ModelledAccess> transaction_;
};

}  // namespace ssdcosim
