#pragma once

#include <ssdcosim/traces/record.h>

#include <memory>
#include <vector>

namespace ssdcosim::traces {

// Seeded generators of synthetic requests. Sizes are in sectors. docs/workloads.md describes each.

enum class Arrivals : std::uint8_t { fixed, poisson, normal };

/// What all workloads have.
struct Pace {
  std::uint64_t requests = 0;
  /// The mean time from one request to the next.
  Picoseconds interval{};
  Arrivals arrivals = Arrivals::fixed;
  std::uint64_t span = 1;
  std::uint64_t seed = 0;
};

struct FioParameters {
  enum class Pattern : std::uint8_t { sequential, uniform, zipf, hot_cold };
  struct Size {
    std::uint64_t sectors;
    double weight;
  };

  Pattern pattern = Pattern::uniform;
  /// Of the requests that are not trims.
  double read_share = 0;
  double trim_share = 0;
  /// None is larger than the span. Requests are aligned to the smallest.
  std::vector<Size> sizes{};
  double zipf_theta = 1;
  /// This share of the span, at its start, gets that share of the requests.
  double hot_space = 0;
  double hot_requests = 0;
};
std::unique_ptr<Source> fio_workload(const Pace& pace, const FioParameters& parameters);

/// Files are copied to a FAT32 volume, and deleted to make room.
struct FatParameters {
  static constexpr std::uint64_t cluster = 64;

  /// The largest is at most an eighth of the span, which is at least 64 clusters.
  std::uint64_t smallest_file = 1;
  std::uint64_t largest_file = 1;
  /// When this share of the volume is full, that share of the data is deleted.
  double fill = 0.75;
  double churn = 1.0 / 3;
  /// If not 0, changed metadata is written only after so many copies, and deleting sends the search
  /// for free clusters back to the start.
  std::uint64_t files_a_sync = 0;
};
std::unique_ptr<Source> fat_workload(const Pace& pace, const FatParameters& parameters);

/// DiskSim's generator, as table 4.3 of the HBM thesis sets it. The span is at least 1 MiB.
std::unique_ptr<Source> synthgen_workload(const Pace& pace);

/// Reads each 2 KiB page of one range after another, in random order within the range.
std::unique_ptr<Source> ranges_workload(const Pace& pace, std::uint64_t range,
                                        std::uint64_t largest_request);

/// A row of a paper's workload table.
struct MixParameters {
  struct Side {
    double mean_size;
    /// The share that starts where the last request ended.
    double sequential;
    std::uint64_t working_set;
  };

  double read_share;
  Side reads;
  Side writes;
  double zipf_theta;
};
/// The span is at least 1 MiB.
std::unique_ptr<Source> mix_workload(const Pace& pace, const MixParameters& parameters);

struct ZoneParameters {
  std::uint64_t zone_size;
  std::uint64_t zone_capacity;
  /// How many are filled side by side. The span has at least so many.
  std::uint64_t zones;
  /// The last request of a zone is cut to fit.
  std::uint64_t request_size;
  bool appends;
  bool starts_full;
};
/// Fills the zones of the span in order, again and again, and resets each used one first.
std::unique_ptr<Source> zone_workload(const Pace& pace, const ZoneParameters& parameters);

/// Spreads requests that were made for the zones' capacities, end to end, over the zones. One that
/// would pass the end of a capacity is moved back.
std::unique_ptr<Source> within_zones(std::unique_ptr<Source> source, std::uint64_t zone_size,
                                     std::uint64_t zone_capacity);

/// The same row, but with the working sets reached by the end of the run.
/// The span is at least 1 MiB.
struct FootprintParameters {
  MixParameters mix;
  /// The requests after which the working sets are reached.
  std::uint64_t length;
  /// New data comes in runs of this many sectors, of which several grow at once.
  std::uint64_t extent;
};
std::unique_ptr<Source> footprint_workload(const Pace& pace, const FootprintParameters& parameters);

}  // namespace ssdcosim::traces
