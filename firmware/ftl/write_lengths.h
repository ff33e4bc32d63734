#pragma once

#include <ssdcosim/firmware/metrics.h>

namespace ssdcosim {

/// How many pages the calls that reach the FTL have.
class WriteLengths {
 public:
  void count(std::size_t pages) {
    if (!is_native_build) return;
    if (pages >= calls_.size()) calls_.resize(pages + 1);
    ++calls_[pages];
  }
  void reset() { calls_.clear(); }

  /// A call of `block_pages` is a complete block.
  void report(Metrics& metrics, std::size_t block_pages) const;

 private:
  std::vector<std::uint64_t> calls_;
};

}  // namespace ssdcosim
