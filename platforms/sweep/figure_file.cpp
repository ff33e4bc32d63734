#include <ssdcosim/platforms/sweep/figure_file.h>

#include <fmt/format.h>

namespace ssdcosim {
namespace {

class FigureReader {
 public:
  FigureReader(const TomlFile& file, const std::vector<Axis>& axes) : file_(file), axes_(axes) {}

  StudyFigure read(const toml::table& table) {
    figure_.place = file_.place(table);
    file_.for_each_value(
        table, [this](const std::string& key, const toml::node& node) { take(key, node); });
    if (figure_.name.empty() || figure_.metrics.empty() ||
        figure_.axis.empty() == figure_.against.empty())
      refuse(table, "a figure needs a name, a metric, and either axis or against");
    if (figure_.metrics.size() > 1 && !(figure_.series.empty() && figure_.against.empty()))
      refuse(table, "several metrics take the place of the series; drop series and against");
    if (!figure_.series.empty() && figure_.series == figure_.axis)
      refuse(table, "axis and series are the same; change one");
    if (figure_.scale == "cumulative" && figure_.against.empty())
      refuse(table, "only a list can be cumulative; give against in place of axis");
    if (!figure_.baseline.empty()) {
      if (figure_.series.empty() || !figure_.against.empty())
        refuse(table, "a baseline is a level of the series; give series and axis too");
      check_level(axis_named(figure_.series, table), figure_.baseline, table);
    }
    return std::move(figure_);
  }

 private:
  void take(const std::string& key, const toml::node& node) {
    constexpr std::string_view only = "only.";
    if (key == "name") {
      figure_.name = file_.text_of(node, key);
    } else if (key == "metric") {
      figure_.metrics = texts_of(node, key);
    } else if (key == "against") {
      figure_.against = file_.text_of(node, key);
    } else if (key == "baseline") {
      figure_.baseline = file_.text_of(node, key);
    } else if (key == "axis" || key == "series") {
      (key == "axis" ? figure_.axis : figure_.series) =
          axis_named(file_.text_of(node, key), node).name;
    } else if (key == "scale") {
      figure_.scale = file_.text_of(node, key);
      if (figure_.scale != "plain" && figure_.scale != "of-largest" &&
          figure_.scale != "cumulative")
        refuse(node, "a figure's scale is plain, of-largest or cumulative");
    } else if (key.starts_with(only)) {
      const Axis& axis = axis_named(key.substr(only.size()), node);
      for (const std::string& level : figure_.levels[axis.name] = texts_of(node, key))
        check_level(axis, level, node);
    } else {
      refuse(node, fmt::format("a figure has no {}; it takes name, metric, axis, against, series, "
                               "baseline, scale and only.AXIS",
                               traces::cited(key)));
    }
  }

  std::vector<std::string> texts_of(const toml::node& node, const std::string& key) const {
    if (!node.is_array()) return {file_.text_of(node, key)};
    std::vector<std::string> texts;
    for (const toml::node& item : *node.as_array()) texts.push_back(file_.text_of(item, key));
    if (texts.empty()) refuse(node, key + " is empty; give it a value");
    return texts;
  }

  const Axis& axis_named(const std::string& name, const toml::node& node) const {
    const Axis wanted{Assignment(name, "", "").key, {}};
    std::vector<std::string> names;
    for (const Axis& axis : axes_) {
      if (axis.name == "run.seed") continue;
      if (axis.name == wanted.name || (axis.is_of_inputs() && wanted.is_of_inputs())) return axis;
      names.push_back(axis.name);
    }
    refuse(node, fmt::format("a figure cannot show {}; the study's axes, but for the seed, are: {}",
                             traces::cited(name), fmt::join(names, ", ")));
  }

  void check_level(const Axis& axis, const std::string& label, const toml::node& node) const {
    std::vector<std::string> labels;
    for (const Axis::Level& level : axis.levels) {
      if (level.label == label) return;
      labels.push_back(level.label);
    }
    refuse(node, fmt::format("{} has no level {}; use one of {}", axis.name, traces::cited(label),
                             fmt::join(labels, ", ")));
  }

  [[noreturn]] void refuse(const toml::node& node, const std::string& why) const {
    throw ConfigError(file_.place(node) + ": " + why);
  }

  const TomlFile& file_;
  const std::vector<Axis>& axes_;
  StudyFigure figure_;
};

}  // namespace

StudyFigure read_figure(const TomlFile& file, const toml::table& table,
                        const std::vector<Axis>& axes) {
  return FigureReader(file, axes).read(table);
}

}  // namespace ssdcosim
