#pragma once

#include <map>
#include <string>
#include <vector>

namespace ssdcosim {

/// A figure that a study's report opens on. It gets a chart for each combination of the axes that
/// it neither draws nor holds. See docs/sweeps.md.
struct StudyFigure {
  std::string name;
  /// As in "my.toml:12".
  std::string place;
  /// Several are drawn side by side, in place of `series`.
  std::vector<std::string> metrics;
  /// The axis along the bottom.
  std::string axis;
  /// In place of `axis`, the list in each result against which its metric, also a list, is drawn.
  std::string against;
  std::string series;
  std::string baseline;
  /// "plain", "of-largest" or "cumulative".
  std::string scale = "plain";
  /// For some axes, the only levels that are drawn.
  std::map<std::string, std::vector<std::string>> levels;
};

}  // namespace ssdcosim
