#pragma once

#include <ssdcosim/traces/working_set.h>

namespace ssdcosim::traces {

/// What the papers' workload tables say of a trace.
struct Statistics {
  struct Tally {
    std::uint64_t requests = 0;
    std::uint64_t sectors = 0;
    /// Those that start where their device's last read or write ended.
    std::uint64_t sequential = 0;
  };

  /// Reads the source to its end.
  explicit Statistics(Source& source);

  Tally reads;
  Tally writes;
  Tally trims;
  std::uint64_t flushes = 0;
  /// Appends count as writes, and not here.
  std::uint64_t zone_commands = 0;
  std::uint64_t largest_request = 0;
  /// The highest sector of any device, plus one.
  std::uint64_t reach = 0;
  Picoseconds duration{};
  WorkingSet working_set;
};

}  // namespace ssdcosim::traces
