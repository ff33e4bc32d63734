#include <ssdcosim/platforms/results/latency.h>

#include <boost/histogram/axis/regular.hpp>

#include <algorithm>
#include <cmath>

namespace ssdcosim {

/// From 1 ns to over 100 days, each bin 1% wider than the last. Less goes to the first.
struct LatencyDistribution::Bins {
  static constexpr int count = 3700;
  boost::histogram::axis::regular<double, boost::histogram::axis::transform::log> axis{count, 1e-3,
                                                                                       1e13};
  std::vector<std::uint64_t> counts = std::vector<std::uint64_t>(count);

  /// A lightly loaded drive gives the same few latencies again and again, which saves the
  /// logarithm.
  struct Recent {
    Time latency{};
    std::size_t bin = 0;
  };
  std::array<Recent, 64> recent{};

  std::size_t index(Time latency) {
    Recent& known = recent[static_cast<std::uint64_t>(latency.count()) * 0x9e3779b97f4a7c15 >> 58];
    if (known.latency != latency)
      known = {latency, static_cast<std::size_t>(std::max(0, axis.index(microseconds(latency))))};
    return known.bin;
  }
};

LatencyDistribution::LatencyDistribution() : bins_(std::make_unique<Bins>()) {}
LatencyDistribution::LatencyDistribution(LatencyDistribution&&) noexcept = default;
LatencyDistribution::~LatencyDistribution() = default;

std::size_t LatencyDistribution::add(Time latency) {
  const double value = microseconds(latency);
  const std::size_t bin = bins_->index(latency);
  ++bins_->counts[bin];
  ++count_;
  sum_us_ += value;
  sum_of_squares_ += value * value;
  least_ = std::min(least_, latency);
  most_ = std::max(most_, latency);
  return bin;
}

void LatencyDistribution::add(const LatencyDistribution& other) {
  std::transform(bins_->counts.begin(), bins_->counts.end(), other.bins_->counts.begin(),
                 bins_->counts.begin(), std::plus());
  count_ += other.count_;
  sum_us_ += other.sum_us_;
  sum_of_squares_ += other.sum_of_squares_;
  least_ = std::min(least_, other.least_);
  most_ = std::max(most_, other.most_);
}

void LatencyDistribution::report(Metrics& metrics, const std::string& prefix) const {
  metrics.set_ratio(prefix + "mean_us", sum_us_, static_cast<double>(count_));
  const auto count = static_cast<double>(count_);
  // Rounding would leave a little of equal latencies.
  const double variance =
      least_ >= most_ ? 0 : (sum_of_squares_ - sum_us_ * sum_us_ / count) / count;
  metrics.set(prefix + "stddev_us", std::sqrt(std::max(0.0, variance)));
  metrics.set(prefix + "p50_us", percentile_us(0.5));
  metrics.set(prefix + "p95_us", percentile_us(0.95));
  metrics.set(prefix + "p99_us", percentile_us(0.99));
  metrics.set(prefix + "p999_us", percentile_us(0.999));
  metrics.set(prefix + "max_us", microseconds(most_));
}

void LatencyDistribution::report_curve(Metrics& metrics, const std::string& prefix) const {
  const Metrics::Series percentiles{1,    5,    10,   20,   30,    40,    50,    60,    70,
                                    80,   85,   90,   93,   95,    97,    98,    99,    99.3,
                                    99.5, 99.7, 99.8, 99.9, 99.95, 99.98, 99.99, 99.999};
  Metrics::Series latencies;
  for (const double percentile : percentiles) latencies.push_back(percentile_us(percentile / 100));
  metrics.set(prefix + "percentiles", percentiles);
  metrics.set(prefix + "us", latencies);
}

double LatencyDistribution::percentile_us(double fraction) const {
  if (count_ == 0) return 0;
  const auto rank = static_cast<std::uint64_t>(std::ceil(fraction * static_cast<double>(count_)));
  std::size_t bin = 0;
  for (std::uint64_t seen = bins_->counts[0]; seen < rank; seen += bins_->counts[bin]) ++bin;
  const double middle = bin == 0 ? 0 : bins_->axis.value(static_cast<double>(bin) + 0.5);
  return std::clamp(middle, microseconds(least_), microseconds(most_));
}

}  // namespace ssdcosim
