#pragma once

#include <ssdcosim/firmware/hal/types.h>

#include <boost/container/static_vector.hpp>

#include <optional>

namespace ssdcosim {

/// A run of cycles of one kind on the wires.
struct BusPhase {
  enum class Kind : std::uint8_t { command = 1, address, data_in, data_out, status_out };

  Kind kind;
  /// The byte of a command cycle.
  std::uint8_t code;
  std::uint32_t cycles;
  Time start;
  Time end;
};

using BusPhases = boost::container::static_vector<BusPhase, 4>;

/// What a logic analyser sees while one die's chip enable is low.
struct BusTenure {
  std::uint32_t channel = 0;
  std::uint32_t way = 0;
  Time start{};
  Time end{};
  BusPhases phases{};
  /// If so, the ready/busy line is low from `busy` to `ready`, in place of what was said before.
  bool sets_busy = false;
  Time busy{};
  Time ready{};
  /// For a plane that works by itself: which it is, and when its own status shows it ready.
  std::uint32_t plane = 0;
  std::optional<Time> plane_ready{};
};

}  // namespace ssdcosim
