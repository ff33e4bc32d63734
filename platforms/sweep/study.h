#pragma once

#include <ssdcosim/platforms/config/config.h>
#include <ssdcosim/platforms/input/input.h>
#include <ssdcosim/platforms/sweep/figure.h>

#include <set>

namespace ssdcosim {

/// Besides a configuration key, `key` may be platform, trace, workload, format, mode, verify or
/// image.
struct Assignment {
  /// Takes `buffer` and `ftl` for the keys that those flags set.
  Assignment(std::string_view name, std::string text, std::string from);

  std::string key;
  std::string value;
  /// As in "my.toml:12" or "--vary".
  std::string place;
};

struct Axis {
  struct Level {
    std::string label;
    std::vector<Assignment> assignments;
  };

  std::string name;
  std::vector<Level> levels;

  /// A level for each value of one key. Traces and workloads share one axis.
  static Axis over(std::string_view key, const std::vector<std::string>& values,
                   const std::string& place);
  /// Seeds 1 to `count`.
  static Axis of_seeds(const std::string& count, const std::string& place);
  /// Those that its levels set, with "input" for a trace or a workload.
  std::set<std::string> keys() const;
  bool is_of_inputs() const { return name == "trace" || name == "workload" || name == "input"; }
};

/// The points that have, for every key here, one of that key's values.
using Selection = std::vector<Assignment>;

/// What a sweep runs. See docs/sweeps.md.
struct Study {
  std::string title = "Sweep";
  std::vector<Assignment> base;
  /// One for each submission queue, unless an axis gives the input.
  std::vector<InputChoice> inputs;
  std::vector<Axis> axes;
  std::vector<Selection> exclusions;
  /// If there are any, only these points run with more than the first seed.
  std::vector<Selection> repeats;
  /// What the report shows first.
  std::map<std::string, std::string> view;
  std::vector<StudyFigure> figures;

  /// Throws `ConfigError` if the study has that axis already.
  void add(Axis axis);
  /// What `other` sets or varies takes the place of what this study says about it.
  void override_with(const Study& other);
};

/// A shipped study or a TOML file. Throws `ConfigError`.
Study load_study(const std::string& name_or_path);

}  // namespace ssdcosim
