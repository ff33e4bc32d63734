#pragma once

#include <ssdcosim/firmware/hal/divisor.h>

#include <algorithm>
#include <optional>
#include <vector>

namespace ssdcosim {

/// The tags of a set-associative cache that writes back, allocates on writes, and replaces the
/// least recently used line. It deals in line numbers.
class Cache {
 public:
  struct Miss {
    std::optional<std::uint32_t> written_back;
  };

  /// With no lines, every access misses.
  Cache(std::uint32_t lines, std::uint32_t ways)
      : ways_(std::min(lines, ways)), sets_(std::max(1U, lines / ways)), tags_(lines, empty) {}

  /// Empty on a hit.
  std::optional<Miss> access(std::uint32_t line, bool writes) {
    if (ways_ == 0) return Miss{};
    std::uint32_t* set = &tags_[std::size_t{line % sets_} * ways_];
    std::uint32_t way = 0;
    while (way + 1 < ways_ && set[way] >> 1 != line) ++way;
    const std::uint32_t found = set[way];
    const bool hits = found >> 1 == line;
    for (; way > 0; --way) set[way] = set[way - 1];
    set[0] = (hits ? found : line << 1) | (writes ? dirty : 0);
    if (hits) return std::nullopt;
    return Miss{(found & dirty) != 0 ? std::optional(found >> 1) : std::nullopt};
  }
  void clear() { std::ranges::fill(tags_, empty); }

 private:
  static constexpr std::uint32_t dirty = 1;
  static constexpr std::uint32_t empty = ~dirty;

  std::uint32_t ways_;
  Divisor sets_;
  /// Each set has the most recent first. A tag is the line's number above the dirty bit.
  std::vector<std::uint32_t> tags_;
};

}  // namespace ssdcosim
