#include <ssdcosim/platforms/power/drive_image.h>
#include <ssdcosim/platforms/results/json.h>
#include <ssdcosim/platforms/sweep/plan.h>

#include <fmt/format.h>

#include <fstream>
#include <set>
#include <sstream>

namespace ssdcosim {
namespace {

/// FNV-1a, which is the same in every build.
std::string short_hash(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

std::vector<Point> all_points(const Study& study) {
  constexpr std::size_t most_points = 20'000;
  std::vector<Point> points{{{}, study.base, study.inputs, "", ""}};
  for (const Axis& axis : study.axes) {
    for (const Assignment& fixed : study.base) {
      if (fixed.key == axis.name)
        throw ConfigError(
            fmt::format("{}: {} is both set and varied; keep one", fixed.place, fixed.key));
    }
    if (axis.is_of_inputs() && !study.inputs.empty())
      throw ConfigError("the input is both given and varied; put it among the values of --vary");
    if (points.size() * axis.levels.size() > most_points)
      throw ConfigError("the study has over 20,000 points; split it");
    std::vector<Point> longer;
    for (const Point& point : points) {
      for (const Axis::Level& level : axis.levels) {
        Point& next = longer.emplace_back(point);
        next.labels.push_back(level.label);
        next.assignments.insert(next.assignments.end(), level.assignments.begin(),
                                level.assignments.end());
      }
    }
    points = std::move(longer);
  }
  return points;
}

/// Readable, safe in any shell and file system, and the same in every run.
std::string file_name_of(const Point& point, const std::vector<std::string>& axes) {
  constexpr std::size_t longest = 160;
  std::string exact;
  std::string name;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    const std::string start = (axis > 0 ? "," : "") + axes[axis] + "=";
    exact += start + point.labels[axis];
    const bool is_path = axes[axis] == "trace" || axes[axis] == "input" || axes[axis] == "platform";
    name += start + point.labels[axis].substr(is_path ? point.labels[axis].rfind('/') + 1 : 0);
  }
  std::replace_if(
      name.begin(), name.end(),
      [](char character) {
        return std::isalnum(static_cast<unsigned char>(character)) == 0 &&
               std::string_view(".,=_-").find(character) == std::string_view::npos;
      },
      '_');
  if (name != exact || name.size() > longest)
    name = name.substr(0, longest) + "-" + short_hash(exact).substr(8);
  return (name.empty() ? "point" : name) + ".json";
}

class Excluder {
 public:
  Excluder(const Study& study, const Catalogue& catalogue)
      : study_(study), defaults_(catalogue.keys()), used_(study.exclusions.size()) {}

  bool excludes(const Point& point) {
    bool found = false;
    for (std::size_t index = 0; index < used_.size(); ++index) {
      if (meets(point, study_.exclusions[index])) found = used_[index] = true;
    }
    const auto is_met = [&](const Selection& selection) { return meets(point, selection); };
    return found || (!study_.repeats.empty() && has_further_seed(point) &&
                     std::ranges::none_of(study_.repeats, is_met));
  }

  void tell_of_unused(const Notify& notify) const {
    for (std::size_t index = 0; index < used_.size(); ++index) {
      if (!used_[index])
        notify(study_.exclusions[index].front().place + ": this exclusion matches no point");
    }
  }

 private:
  bool meets(const Point& point, const Selection& selection) {
    std::map<std::string, bool> met;
    for (const Assignment& condition : selection) met[condition.key] |= has(point, condition);
    return std::all_of(met.begin(), met.end(), [](const auto& key) { return key.second; });
  }

  bool has_further_seed(const Point& point) const {
    for (std::size_t axis = 0; axis < study_.axes.size(); ++axis) {
      if (study_.axes[axis].name == "run.seed")
        return point.labels[axis] != study_.axes[axis].levels.front().label;
    }
    return false;
  }

  bool has(const Point& point, const Assignment& condition) {
    for (std::size_t axis = 0; axis < study_.axes.size(); ++axis) {
      if (study_.axes[axis].name != condition.key) continue;
      if (point.labels[axis] == condition.value) return true;
      if (condition.key.find('.') == std::string::npos && condition.key != "trace") return false;
    }
    const std::string wanted = spelling(condition);
    const auto last =
        std::find_if(point.assignments.rbegin(), point.assignments.rend(),
                     [&](const Assignment& each) { return each.key == condition.key; });
    return last != point.assignments.rend() && spelling(*last) == wanted;
  }

  /// The same for 1MiB and 1024KiB.
  std::string spelling(const Assignment& assignment) {
    for (const char* key :
         {"platform", "trace", "workload", "input", "format", "mode", "verify", "image"}) {
      if (assignment.key == key) return assignment.value;
    }
    defaults_.set(assignment.key, assignment.value, {assignment.place});
    return defaults_.spell(assignment.key);
  }

  const Study& study_;
  Config defaults_;
  std::vector<bool> used_;
};

/// Reads each trace once for all the points that treat it alike.
class PointChecker {
 public:
  PointChecker(const Catalogue& catalogue, const Notify& notify)
      : catalogue_(catalogue), notify_(notify) {
    std::ostringstream program;
    program << std::ifstream("/proc/self/exe", std::ios::binary).rdbuf();
    program_ = short_hash(program.str());
  }

  void check(Point& point) {
    PointSetup setup(point, catalogue_);
    files_.insert(setup.platform);
    Metrics keys;
    setup.config.report(keys);
    std::string identity =
        fmt::format("{} {} {} {} {}", program_, setup.platform, setup.options.mode == Mode::timed,
                    setup.options.verify, to_json(keys));
    for (const InputChoice& choice : setup.inputs) {
      setup.options.inputs.emplace_back([&](const Settings& settings, const Target& target) {
        Input input = choice.trace.empty() ? open_workload(choice.workload, settings, target)
                                           : survey(choice, keys, settings, target);
        identity += to_json(input.description);
        return input;
      });
    }
    if (!setup.image.empty()) {
      files_.insert(setup.image);
      setup.options.image = &images_.try_emplace(setup.image, setup.image, false).first->second;
      identity += std::to_string(setup.options.image->checksum());
    }
    check_run(setup.config, catalogue_.schemes(), setup.options);
    point.fingerprint = short_hash(identity);
  }

  const std::set<std::string>& files() const { return files_; }

 private:
  Input survey(const InputChoice& choice, const Metrics& keys, const Settings& settings,
               const Target& target) {
    std::error_code ignored;
    if (choice.trace == "-" || std::filesystem::is_other(choice.trace, ignored))
      throw traces::TraceError("a sweep reads its trace many times; save it to a file first");
    Metrics treatment;
    treatment.set("what",
                  fmt::format("{} {} {} {} {} {}", choice.trace, choice.format, target.sectors,
                              target.block_sectors, target.page_sectors, target.queue));
    for (const auto& [path, value] : keys.entries()) {
      if (path.find(".trace.") != std::string::npos) treatment.set(path, value);
    }
    const auto [known, is_new] = traces_.try_emplace(to_json(treatment));
    if (is_new) {
      files_.insert(choice.trace);
      known->second = open_input(choice, settings, target, [this](const std::string& text) {
        if (told_.insert(text).second) notify_(text);
      });
      known->second.source.reset();
    }
    return {nullptr, known->second.records, known->second.has_times, known->second.description};
  }

  const Catalogue& catalogue_;
  const Notify& notify_;
  std::string program_;
  std::map<std::string, Input> traces_;
  std::map<std::string, DriveImage> images_;
  std::set<std::string> told_;
  std::set<std::string> files_;
};

}  // namespace

Plan::Plan(const Study& study, const Catalogue& catalogue, const Notify& notify) {
  for (const Axis& axis : study.axes) axes.push_back(axis.name);
  for (const StudyFigure& figure : study.figures) {
    if (!figure.against.empty()) drawn_lists.insert({figure.against, figure.metrics.front()});
  }
  PointChecker checker(catalogue, notify);
  Excluder excluder(study, catalogue);
  std::set<std::string> mismatches;
  std::map<std::string, std::string> problems;
  for (Point& point : all_points(study)) {
    if (excluder.excludes(point)) {
      ++excluded;
      continue;
    }
    try {
      checker.check(point);
      point.file_name = file_name_of(point, axes);
      points.push_back(std::move(point));
    } catch (const SchemeMismatch&) {
      const Config config = PointSetup(point, catalogue).config;
      mismatches.insert(
          fmt::format("{} on {}", config.word("buffer.policy"), config.word("ftl.scheme")));
      ++mismatched;
    } catch (const ConfigError& error) {
      problems.emplace(error.what(), describe(point));
    }
  }
  std::string message;
  for (const auto& [problem, point] : problems) {
    if (message.size() < 2000) message += fmt::format("\n  {}: {}", point, problem);
  }
  if (!problems.empty())
    throw ConfigError("nothing was run, as some points cannot be. Mend or exclude them:" + message);
  excluder.tell_of_unused(notify);
  if (mismatched > 0)
    notify(fmt::format("{} points are left out, as these cannot combine: {}", mismatched,
                       fmt::join(mismatches, ", ")));
  if (points.empty()) throw ConfigError("every point is excluded or left out; widen the study");
  input_files.assign(checker.files().begin(), checker.files().end());
}

std::string Plan::describe(const Point& point) const {
  std::vector<std::string> parts;
  for (std::size_t axis = 0; axis < axes.size(); ++axis)
    parts.push_back(axes[axis] + "=" + point.labels[axis]);
  return parts.empty() ? "the one point" : fmt::format("{}", fmt::join(parts, " "));
}

}  // namespace ssdcosim
