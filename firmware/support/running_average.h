#pragma once

#include <algorithm>

namespace ssdcosim {

/// The mean of the samples so far, and later of about the last `memory` of them.
class RunningAverage {
 public:
  /// The average is `prior` until the first sample.
  explicit RunningAverage(double memory, double prior = 0) : memory_(memory), value_(prior) {}

  void add(double sample) {
    samples_ = std::min(samples_ + 1, memory_);
    value_ += (sample - value_) / samples_;
  }
  double value() const { return value_; }

 private:
  double memory_;
  double value_;
  double samples_ = 0;
};

}  // namespace ssdcosim
