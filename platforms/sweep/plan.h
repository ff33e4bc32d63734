#pragma once

#include <ssdcosim/platforms/sweep/point.h>

namespace ssdcosim {

/// A study's points, each of them checked.
struct Plan {
  /// Throws a `ConfigError` that names the points that cannot run. Those whose policy and FTL do
  /// not combine are only told of, and left out.
  Plan(const Study& study, const Catalogue& catalogue, const Notify& notify);

  /// As in "buffer.policy=lru ftl.scheme=page".
  std::string describe(const Point& point) const;

  std::vector<std::string> axes;
  /// The paths of the lists in each result that the study's figures draw.
  std::set<std::string> drawn_lists;
  std::vector<Point> points;
  std::size_t excluded = 0;
  std::size_t mismatched = 0;
  std::vector<std::string> input_files;
};

}  // namespace ssdcosim
