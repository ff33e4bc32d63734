#pragma once

#include <ssdcosim/firmware/recovery/kept_write.h>
#include <ssdcosim/firmware/zones/zone_data.h>

namespace ssdcosim {

/// Finds the zones' states and write pointers after a power loss. A zone ends at its first missing
/// page, and one that is neither empty nor full comes back closed.
class ZoneRecovery {
 public:
  /// With `keeps_frames`, a zone goes on past a missing page, which the frames have kept.
  ZoneRecovery(const ZoneShape& shape, ZoneTable& table, ZoneData& data, Survey& survey,
               bool keeps_frames)
      : shape_(shape),
        table_(table),
        data_(data),
        survey_(survey),
        records_(*data.records()),
        keeps_frames_(keeps_frames || !hal_.kept_sectors().empty()) {}

  void run();

 private:
  struct FoundZone {
    std::uint32_t number;
    /// The sectors that are in the flash with no gap, and all that there are.
    std::uint64_t stored = 0;
    std::uint64_t written = 0;
    /// Those after `stored` that non-volatile frames have kept.
    std::vector<KeptSector> kept{};
    bool is_full = false;
  };

  FoundZone examine(std::uint32_t zone);
  void restore(const FoundZone& zone);
  /// Puts what the flash and the kept sectors have of a page in the zone's tail frame.
  void compose_tail(const FoundZone& zone, std::uint32_t offset);

  const ZoneShape& shape_;
  ZoneTable& table_;
  ZoneData& data_;
  Survey& survey_;
  ZoneRecords& records_;
  Hal& hal_ = data_.hal_;
  bool keeps_frames_;
  std::deque<KeptWrite> writes_;
};

}  // namespace ssdcosim
