#pragma once

#include <ssdcosim/firmware/ftl/write_lengths.h>
#include <ssdcosim/firmware/volume/placement.h>

#include <optional>

namespace ssdcosim {

/// What the simulator counts of a firmware's work. It outlasts a power loss. No decision rests on
/// it, but `recoveries` seeds the faults.
struct Tally {
  Counters counters;
  /// The figures of the state in which measuring began.
  Metrics start;
  Counter commands = 0;
  Counter bytes_written = 0;
  /// How many commands had come when the drive turned read-only, if it has.
  std::optional<std::uint64_t> read_only_after;
  /// Those of the firmwares that have ended.
  WriteLengths write_lengths;
  Placement::Baseline wear_at_start;
  std::uint64_t recoveries = 0;
  std::string first_zone_failure;
};

}  // namespace ssdcosim
