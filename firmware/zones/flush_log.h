#pragma once

#include <ssdcosim/firmware/volume/volume.h>

#include <vector>

namespace ssdcosim {

/// Where a flush saves the ends of zones that do not fill a program unit yet. Padding the zone
/// itself would use up room that its later data needs.
class FlushLog {
 public:
  /// The old log stays until the new one holds all that must be saved.
  static std::uint64_t blocks_needed(const Volume& volume, std::uint64_t active_zones,
                                     std::uint64_t record_pages) {
    return 2 * blocks_for(volume, active_zones, record_pages);
  }

  FlushLog(Volume& volume, std::uint64_t active_zones, std::uint64_t record_pages)
      : volume_(volume), most_blocks_(blocks_for(volume, active_zones, record_pages)) {}

  bool has_room(std::uint64_t pages);
  /// Starts again in erased blocks. The caller must then save everything anew.
  void restart() { old_blocks_.swap(blocks_); }
  void save(Frame frame, const UnitLabel& label);
  /// Programs what has been saved, and erases what a restart has replaced.
  void seal();

 private:
  /// A zone's last page can be part-filled, besides those that wait to be packed.
  static std::uint64_t blocks_for(const Volume& volume, std::uint64_t active_zones,
                                  std::uint64_t record_pages) {
    return divide_up(active_zones * (volume.most_waiting() + 1) + record_pages,
                     volume.block_pages());
  }

  Volume& volume_;
  std::uint64_t most_blocks_;
  std::vector<VirtualBlock> blocks_;
  std::vector<VirtualBlock> old_blocks_;
};

}  // namespace ssdcosim
