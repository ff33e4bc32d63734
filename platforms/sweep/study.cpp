#include <ssdcosim/platforms/sweep/study.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace ssdcosim {

Assignment::Assignment(std::string_view name, std::string text, std::string from)
    : key(boost::to_lower_copy(std::string(traces::trimmed(name)))),
      value(std::move(text)),
      place(std::move(from)) {
  if (key == "buffer") key = "buffer.policy";
  if (key == "ftl") key = "ftl.scheme";
}

Axis Axis::over(std::string_view key, const std::vector<std::string>& values,
                const std::string& place) {
  Axis axis{Assignment(key, "", place).key, {}};
  std::set<std::string> seen;
  for (const std::string& value : values) {
    if (!seen.insert(value).second)
      throw ConfigError(
          fmt::format("{}: {} has {} twice; keep one", place, key, traces::cited(value)));
    axis.levels.push_back({value, {{key, value, place}}});
  }
  if (values.empty())
    throw ConfigError(fmt::format("{}: {} has no value; give some, as in {}=A,B", place, key, key));
  return axis;
}

Axis Axis::of_seeds(const std::string& count, const std::string& place) {
  const double seeds = parse_quantity(count, Quantity::count).value_or(0);
  if (seeds < 1 || seeds > 1000)
    throw ConfigError(place + ": the number of seeds must be 1 to 1000");
  std::vector<std::string> values(static_cast<std::size_t>(seeds));
  for (std::size_t index = 0; index < values.size(); ++index)
    values[index] = std::to_string(index + 1);
  return over("run.seed", values, place);
}

std::set<std::string> Axis::keys() const {
  std::set<std::string> all;
  for (const Level& level : levels) {
    for (const Assignment& assignment : level.assignments)
      all.insert(assignment.key == "trace" || assignment.key == "workload" ? "input"
                                                                           : assignment.key);
  }
  return all;
}

void Study::add(Axis axis) {
  for (Axis& known : axes) {
    if (known.name == axis.name)
      throw ConfigError(axis.name + " is varied twice; give all its values together");
    if (known.is_of_inputs() && axis.is_of_inputs()) {
      known.name = "input";
      known.levels.insert(known.levels.end(), axis.levels.begin(), axis.levels.end());
      return;
    }
    for (const std::string& key : axis.keys()) {
      if (known.keys().contains(key))
        throw ConfigError(
            fmt::format("{} is set by both {} and {}; keep it in one", key, known.name, axis.name));
    }
  }
  axes.push_back(std::move(axis));
}

void Study::override_with(const Study& other) {
  std::set<std::string> names;
  for (const Assignment& assignment : other.base) names.insert(assignment.key);
  for (const Axis& axis : other.axes) names.insert(axis.name);
  if (!other.inputs.empty() ||
      std::any_of(other.axes.begin(), other.axes.end(), std::mem_fn(&Axis::is_of_inputs))) {
    inputs = other.inputs;
    names.insert({"trace", "workload", "input", "format"});
  }
  std::erase_if(base, [&](const Assignment& assignment) { return names.contains(assignment.key); });
  std::erase_if(axes, [&](const Axis& axis) { return names.contains(axis.name); });
  if (names.contains("run.seed")) repeats.clear();
  for (Axis& axis : axes) {
    // No case is named for its length, and a shorter run is the usual way to try a study.
    for (Axis::Level& level : axis.levels) {
      std::erase_if(level.assignments, [&](const Assignment& each) {
        return each.key == "workload.requests" && names.contains(each.key);
      });
    }
    for (const std::string& key : axis.keys()) {
      if (names.contains(key))
        throw ConfigError(
            fmt::format("{} is set by the cases of {}, whose names would then be wrong; edit a "
                        "copy of the study",
                        key, axis.name));
    }
  }
  base.insert(base.end(), other.base.begin(), other.base.end());
  axes.insert(axes.end(), other.axes.begin(), other.axes.end());
  exclusions.insert(exclusions.end(), other.exclusions.begin(), other.exclusions.end());
}

}  // namespace ssdcosim
