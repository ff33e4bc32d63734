#pragma once

#include <ssdcosim/firmware/hal/backend.h>

namespace ssdcosim::board {

/// Puts descriptors into the ring, and rings the doorbell.
class RingBackend final : public Backend {
 public:
  explicit RingBackend(std::uint32_t units_per_page) : units_per_page_(units_per_page) {}

  Ticket post(Cycles work, const Descriptor& descriptor) override;
  void access(Cycles /*work*/, std::uint64_t /*address*/, Access /*direction*/) override {}
  void drain(Cycles work) override;

 private:
  std::uint32_t units_per_page_;
  Ticket posted_ = no_ticket;
  std::uint32_t head_ = 0;
  /// Of the reads since the last drain.
  std::vector<SpareArea*> spare_areas_;
};

}  // namespace ssdcosim::board
