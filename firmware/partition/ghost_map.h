#pragma once

#include <ssdcosim/firmware/hal/hal.h>
#include <ssdcosim/firmware/support/seeded.h>

#include <boost/dynamic_bitset.hpp>

namespace ssdcosim {

struct GhostHits {
  double reads = 0;
  double writes = 0;

  double& operator[](Access direction) { return direction == Access::read ? reads : writes; }
};

/// Remembers what left the mapping, in a hashed bitmap.
class GhostMap {
 public:
  GhostMap(Hal& hal, const Settings& settings, std::uint64_t bytes);

  /// Entries, as if none had collided.
  std::uint64_t size() const { return size_; }
  std::uint64_t bits_set() const { return bits_set_; }
  void set_capacity(std::uint64_t entries);

  void insert(std::uint32_t key);
  /// An entry that is found goes back to the mapping, and so leaves.
  void probe(std::uint32_t key, Access direction);
  /// Those since the last call, less the number that collisions are expected to have caused.
  GhostHits take_hits() { return std::exchange(hits_, {}); }

 private:
  std::size_t bucket(std::uint32_t key, Access direction);
  void trim();

  Hal& hal_;
  boost::dynamic_bitset<std::uint64_t> bits_;
  DramTable table_;
  double alpha_;
  std::mt19937_64 random_;
  std::uint64_t capacity_ = 0;
  std::uint64_t size_ = 0;
  std::uint64_t bits_set_ = 0;
  GhostHits hits_;
};

}  // namespace ssdcosim
