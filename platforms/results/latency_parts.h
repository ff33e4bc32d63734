#pragma once

#include <ssdcosim/firmware/metrics.h>
#include <ssdcosim/models/breakdown.h>

#include <vector>

namespace ssdcosim {

/// The parts of many latencies, summed for each bin of a `LatencyDistribution`, so that those of
/// the slowest can be told in constant memory.
class LatencyParts {
 public:
  void add(std::size_t bin, const Breakdown& breakdown);
  void add(const LatencyParts& other);

  /// Sets the mean parts under `prefix`: of all latencies, and under "tail." of the slowest 1%.
  void report(Metrics& metrics, const std::string& prefix) const;

 private:
  static constexpr std::size_t parts = part_names.values.size();

  struct Sums {
    double requests = 0;
    /// In picoseconds. The last is the time behind collection.
    std::array<double, parts + 1> times{};

    void add(const Sums& other, double share = 1);
    void report(Metrics& metrics, const std::string& prefix) const;
  };

  std::vector<Sums> bins_;
};

}  // namespace ssdcosim
