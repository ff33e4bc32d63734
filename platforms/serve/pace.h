#pragma once

#include <ssdcosim/firmware/hal/types.h>
#include <ssdcosim/firmware/metrics.h>

#include <optional>

namespace ssdcosim {

using WallClock = std::chrono::steady_clock;

/// Ties simulated time to the clock on the wall, and measures how far the replies lag behind it.
/// Simulated time starts with the first request.
class Pace {
 public:
  /// Simulated seconds in one on the wall. If it is empty, requests take no time on the wall, and
  /// only the pauses between them do.
  explicit Pace(std::optional<double> speed) : speed_(speed) {}

  bool holds_replies() const { return speed_.has_value(); }
  bool has_started() const { return wall_.has_value(); }
  /// From now on, these two times are the same.
  void tie(WallClock::time_point wall, Time simulated);
  Time simulated(WallClock::time_point wall) const;
  WallClock::time_point wall(Time simulated) const;

  /// A request that took so long in the drive has had its reply after so long on the wall.
  void note_reply(Time latency, WallClock::duration taken);
  /// Says by how much, if the replies so far were too late to show the drive's speed.
  std::optional<std::string> complaint() const;
  void report(Metrics& metrics) const;

 private:
  double rate() const { return speed_.value_or(1); }
  double lag_share() const { return due_seconds_ > 0 ? lag_seconds_ / due_seconds_ : 0; }

  std::optional<double> speed_;
  std::optional<WallClock::time_point> wall_;
  Time simulated_{};
  double replies_ = 0;
  /// Sums over the replies, on the wall.
  double due_seconds_ = 0;
  double lag_seconds_ = 0;
  double longest_lag_ = 0;
};

}  // namespace ssdcosim
