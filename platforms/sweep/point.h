#pragma once

#include <ssdcosim/platforms/config/catalogue.h>
#include <ssdcosim/platforms/run/run.h>
#include <ssdcosim/platforms/sweep/study.h>

#include <filesystem>

namespace ssdcosim {

/// One run of a sweep.
struct Point {
  /// Its level's label on each axis.
  std::vector<std::string> labels;
  std::vector<Assignment> assignments;
  std::vector<InputChoice> inputs;
  /// Of its result, within the sweep's folder.
  std::string file_name;
  /// Stands for the program, the configuration and the input.
  std::string fingerprint;

  std::filesystem::path log_in(const std::filesystem::path& folder) const {
    return folder / (file_name + ".log");
  }
};

/// What a point's assignments come to. Throws `ConfigError`.
struct PointSetup {
  PointSetup(const Point& point, const Catalogue& catalogue);

  std::string platform;
  /// Empty if there is none.
  std::string image;
  Config config;
  std::vector<InputChoice> inputs;
  /// Without its inputs and its image.
  RunOptions options{};
};

/// Runs each point in a process of its own, `jobs` at a time. A point leaves its result in the
/// folder, and what it had to say in its log.
void run_points(const std::vector<Point>& points, const Catalogue& catalogue,
                const std::filesystem::path& folder, unsigned jobs, const Progress& progress);

}  // namespace ssdcosim
