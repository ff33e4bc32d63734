#pragma once

#include <ssdcosim/firmware/hal/backend.h>
#include <ssdcosim/firmware/metrics.h>
#include <ssdcosim/firmware/support/running_average.h>

namespace ssdcosim {

/// How often the mapping of a page that is read or written for the host is in DRAM.
class MapStatistics {
 public:
  explicit MapStatistics(Counters& counters);

  void count(Access direction, bool hit) {
    Tally& tally = direction == Access::read ? reads_ : writes_;
    ++tally.lookups;
    tally.hits += hit ? 1 : 0;
    if (is_native_build || is_watched_) tally.recent_misses.add(hit ? 0 : 1);
    if (!is_native_build) return;
    request_looked_up_ = true;
    request_missed_ |= !hit;
  }
  void end_request();

  /// Call it at the start if decisions will rest on `recent_miss_ratio`.
  void watch_misses() { is_watched_ = true; }
  double recent_miss_ratio(Access direction) const {
    return (direction == Access::read ? reads_ : writes_).recent_misses.value();
  }
  void report(Metrics& metrics) const;

 private:
  struct Tally {
    Counter& lookups;
    Counter& hits;
    RunningAverage recent_misses{4096};
  };

  Tally reads_;
  Tally writes_;
  Tally requests_;
  bool is_watched_ = false;
  bool request_looked_up_ = false;
  bool request_missed_ = false;
};

}  // namespace ssdcosim
