#pragma once

#include <ssdcosim/firmware/hal/hal.h>

#include <algorithm>
#include <span>

namespace ssdcosim {

/// Brings kept sectors of one page into a frame, as a write of the host's would. It must stay until
/// the hardware has drained.
class KeptWrite {
 public:
  explicit KeptWrite(std::span<const KeptSector> sectors) : sectors_(sectors) {}

  /// Returns which sectors of the page they are.
  SectorMask post(Hal& hal, Frame frame) {
    const Sector first = sectors_.front().sector;
    const std::size_t sector_bytes = sectors_.front().data.size();
    const std::uint64_t count = sectors_.back().sector - first + 1;
    data_.resize(static_cast<std::size_t>(count) * sector_bytes);
    SectorMask present = 0;
    for (const KeptSector& kept : sectors_) {
      std::ranges::copy(kept.data, data_.data() + (kept.sector - first) * sector_bytes);
      present |=
          sector_range(static_cast<std::uint32_t>(kept.sector.value % hal.page_sectors()), 1);
    }
    command_ = {CommandKind::write, first, count, data_.data()};
    hal.from_host(command_,
                  LogicalPage(static_cast<std::uint32_t>(first.value / hal.page_sectors())),
                  present, frame);
    return present;
  }

 private:
  std::span<const KeptSector> sectors_;
  std::vector<Byte> data_;
  HostCommand command_;
};

}  // namespace ssdcosim
