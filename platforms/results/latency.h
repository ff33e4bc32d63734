#pragma once

#include <ssdcosim/firmware/hal/types.h>
#include <ssdcosim/firmware/metrics.h>

#include <memory>

namespace ssdcosim {

/// A distribution of latencies in constant memory. Percentiles are good to 0.5%.
class LatencyDistribution {
 public:
  LatencyDistribution();
  LatencyDistribution(LatencyDistribution&& other) noexcept;
  ~LatencyDistribution();

  /// Returns the latency's bin. A longer latency never has a lower one.
  std::size_t add(Time latency);
  void add(const LatencyDistribution& other);

  /// Sets the mean, the standard deviation, the percentiles and the maximum under `prefix`.
  void report(Metrics& metrics, const std::string& prefix) const;
  /// The latency at a fixed set of percentiles, dense in the tail.
  void report_curve(Metrics& metrics, const std::string& prefix) const;

 private:
  struct Bins;

  double percentile_us(double fraction) const;

  std::unique_ptr<Bins> bins_;
  std::uint64_t count_ = 0;
  double sum_us_ = 0;
  double sum_of_squares_ = 0;
  Time least_ = Time::max();
  Time most_{};
};

}  // namespace ssdcosim
