#pragma once

#include <functional>
#include <string>
#include <vector>

namespace ssdcosim {

/// The host's time for one bare kernel event, in seconds: 64 methods, each notifying its own event
/// again with its own delay.
double kernel_event_seconds();

double seconds_of(const std::function<void()>& work);

struct Cost {
  double seconds;
  double megabytes;
};

/// The wall time and the peak memory of a whole process, as the median of three. Throws if it
/// fails.
Cost cost_of(const std::vector<std::string>& command);

struct Pair {
  Cost first;
  /// The first command's time over the second's.
  double ratio;
};

/// Runs the two commands in turn three times, and returns the pair with the median ratio.
Pair in_pairs(const std::vector<std::string>& first, const std::vector<std::string>& second);

}  // namespace ssdcosim
