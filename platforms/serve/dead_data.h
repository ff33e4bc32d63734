#pragma once

#include <ssdcosim/platforms/drive/hardware_assembly.h>

#include <deque>

namespace ssdcosim {

/// Frees the simulator's memory for data that the host has overwritten or trimmed, long before its
/// block is erased. It waits until neither a posted read nor a recovery could come to that data.
class DeadData {
 public:
  /// The firmware must last as long as the CPU handles commands.
  explicit DeadData(HardwareAssembly& ssd);

 private:
  struct Superseded {
    VirtualPage page;
    std::uint64_t generation;
  };
  /// Pages whose replacements may still wait to be packed.
  struct Replaced {
    std::vector<Superseded> pages;
    std::uint64_t mark;
  };
  struct Unit {
    Volume::UnitPlace place;
    std::uint32_t erase_count;
  };
  /// Units whose replacements and last reads may still be under way.
  struct Posted {
    std::vector<Unit> units;
    Ticket last = no_ticket;
    Time done = Time::max();
  };

  void after_command(Ticket last);
  void locate(const std::vector<Superseded>& pages);
  void forget_what_is_done();

  Volume& volume_;
  NandArray& array_;
  const FlashController& controller_;
  std::vector<Superseded> recent_;
  /// How many of them have been looked at before, and had to wait.
  std::size_t retries_ = 0;
  std::deque<Replaced> replaced_;
  std::vector<Unit> located_;
  std::deque<Posted> posted_;
};

}  // namespace ssdcosim
