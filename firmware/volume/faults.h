#pragma once

#include <ssdcosim/firmware/hal/geometry.h>
#include <ssdcosim/firmware/settings.h>

#include <random>
#include <vector>

namespace ssdcosim {

/// The seeded draws that say which blocks are bad and which operations fail. They are made as the
/// firmware posts each operation, so both modes see the same faults.
class Faults {
 public:
  /// Refuses a reserve that is too small.
  Faults(const Settings& settings, const Geometry& geometry);

  const std::vector<PhysicalBlock>& factory_bad() const { return factory_bad_; }
  /// The blocks to set aside as spares.
  std::uint64_t reserved_blocks() const { return reserved_blocks_; }

  /// A firmware that has started again must not draw the same faults once more.
  void reseed(std::uint64_t boots) { random_.seed(random_() + boots); }

  bool programs_can_fail() const { return program_rate_ > 0; }
  bool program_fails() { return programs_can_fail() && draw(program_rate_); }
  bool erase_fails() { return erase_rate_ > 0 && draw(erase_rate_); }

 private:
  bool draw(double rate);

  std::mt19937_64 random_;
  double program_rate_;
  double erase_rate_;
  std::vector<PhysicalBlock> factory_bad_;
  std::uint64_t reserved_blocks_ = 0;
};

}  // namespace ssdcosim
