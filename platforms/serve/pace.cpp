#include <ssdcosim/platforms/results/readable.h>
#include <ssdcosim/platforms/serve/pace.h>
#include <ssdcosim/traces/record.h>

#include <fmt/core.h>

namespace ssdcosim {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr double tolerated_lag = 0.05;

}  // namespace

void Pace::tie(WallClock::time_point wall, Time simulated) {
  wall_ = wall;
  simulated_ = simulated;
}

Time Pace::simulated(WallClock::time_point wall) const {
  const double passed = wall_ ? Seconds(wall - *wall_).count() * rate() : 0;
  return simulated_ + from_seconds(std::min(passed, seconds(traces::longest_run - simulated_)));
}

WallClock::time_point Pace::wall(Time simulated) const {
  return wall_.value_or(WallClock::now()) +
         std::chrono::ceil<WallClock::duration>(Seconds(seconds(simulated - simulated_) / rate()));
}

void Pace::note_reply(Time latency, WallClock::duration taken) {
  const double due = seconds(latency) / rate();
  const double lag = std::max(0.0, Seconds(taken).count() - due);
  ++replies_;
  due_seconds_ += due;
  lag_seconds_ += lag;
  longest_lag_ = std::max(longest_lag_, lag);
}

std::optional<std::string> Pace::complaint() const {
  if (!speed_ || lag_share() <= tolerated_lag) return std::nullopt;
  return fmt::format(
      "The simulation fell behind the clock. Replies came {} late on average and {} at worst, "
      "which added {:.0f}% to their latency, so neither the clients nor this result show the "
      "drive's speed. Lower --speed.",
      readable_time(lag_seconds_ / replies_ * 1e6), readable_time(longest_lag_ * 1e6),
      100 * lag_share());
}

void Pace::report(Metrics& metrics) const {
  if (!speed_) {
    metrics.set("serve.speed", std::string("max"));
    metrics.set("serve.kept_time", false);
    metrics.set("notes.speed",
                std::string("With --speed max, no reply waited for its time. So the drive had "
                            "fewer requests at once than a real one would, and throughput and "
                            "latency are not its own. For those, use --speed 1 or less."));
    return;
  }
  const std::optional<std::string> late = complaint();
  metrics.set("serve.speed", *speed_);
  metrics.set("serve.kept_time", !late);
  metrics.set_ratio("serve.lag.mean_us", lag_seconds_ * 1e6, replies_);
  metrics.set("serve.lag.max_us", longest_lag_ * 1e6);
  metrics.set("serve.lag.share", lag_share());
  metrics.set("notes.speed",
              late.value_or("The clients set the pace, and their pauses and the socket's delay "
                            "count. So the throughput is not the most that the drive can do."));
}

}  // namespace ssdcosim
