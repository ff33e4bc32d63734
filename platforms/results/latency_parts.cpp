#include <ssdcosim/platforms/results/latency_parts.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ssdcosim {

void LatencyParts::add(std::size_t bin, const Breakdown& breakdown) {
  if (bin >= bins_.size()) bins_.resize(bin + 1);
  Sums& sums = bins_[bin];
  ++sums.requests;
  for (std::size_t part = 0; part < parts; ++part)
    sums.times[part] += static_cast<double>(breakdown.parts.values[part].count());
  sums.times.back() += static_cast<double>(breakdown.behind_collection.count());
}

void LatencyParts::add(const LatencyParts& other) {
  bins_.resize(std::max(bins_.size(), other.bins_.size()));
  for (std::size_t bin = 0; bin < other.bins_.size(); ++bin) bins_[bin].add(other.bins_[bin]);
}

void LatencyParts::report(Metrics& metrics, const std::string& prefix) const {
  Sums all;
  for (const Sums& bin : bins_) all.add(bin);
  all.report(metrics, prefix);

  // The bin at the tail's edge gives the share of its requests that is still needed.
  Sums tail;
  double missing = std::ceil(all.requests / 100);
  for (auto bin = bins_.rbegin(); missing > 0; missing -= (bin++)->requests) {
    if (bin->requests > 0) tail.add(*bin, std::min(1.0, missing / bin->requests));
  }
  metrics.set_ratio(prefix + "tail.mean_us",
                    std::accumulate(tail.times.begin(), tail.times.end() - 1, 0.0) / 1e6,
                    tail.requests);
  tail.report(metrics, prefix + "tail.");
}

void LatencyParts::Sums::add(const Sums& other, double share) {
  requests += share * other.requests;
  for (std::size_t part = 0; part < times.size(); ++part) times[part] += share * other.times[part];
}

void LatencyParts::Sums::report(Metrics& metrics, const std::string& prefix) const {
  for (std::size_t part = 0; part < times.size(); ++part) {
    const std::string_view name = part < parts ? part_names.values[part] : "behind_collection";
    metrics.set_ratio(prefix + "breakdown." + std::string(name) + "_us", times[part] / 1e6,
                      requests);
  }
}

}  // namespace ssdcosim
