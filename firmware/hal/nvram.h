#pragma once

#include <ssdcosim/firmware/hal/descriptor.h>
#include <ssdcosim/firmware/hal/geometry.h>

#include <vector>

namespace ssdcosim {

class SparseMemory;

/// Data of the host's that outlasted a power loss in a non-volatile frame.
struct KeptSector {
  Sector sector;
  std::uint64_t version;
  /// In the run's `Payload` form.
  std::vector<Byte> data;
};

/// Makes the frames non-volatile. Each of their sectors has a tag that says which of the host's
/// sectors it holds, and that is written together with the data.
class Nvram {
 public:
  Nvram(const Geometry& geometry, Payload payload)
      : frame_sectors_(geometry.sectors_per_unit()), payload_(payload) {}

  /// Call it as the hardware starts on the descriptor.
  void follow(const Descriptor& descriptor);
  /// Adds the tagged sectors to `kept`, which holds the newest version of each in ascending order.
  void gather(const SparseMemory& memory, std::vector<KeptSector>& kept);

 private:
  struct Tag {
    Sector sector;
    std::uint64_t version = 0;
  };

  Tag& tag_at(Frame frame, std::uint32_t sector);

  std::uint32_t frame_sectors_;
  Payload payload_;
  std::vector<Tag> tags_;
};

}  // namespace ssdcosim
