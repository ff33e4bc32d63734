#include <ssdcosim/platforms/config/embedded.h>
#include <ssdcosim/platforms/config/platform_file.h>
#include <ssdcosim/platforms/sweep/figure_file.h>

#include <fmt/format.h>

#include <filesystem>

namespace ssdcosim {
namespace {

class StudyReader {
 public:
  explicit StudyReader(TomlFile file) : file_(std::move(file)) {}

  Study read() {
    study_.title = std::filesystem::path(file_.name()).stem();
    file_.for_each_value(
        file_.table(), [this](const std::string& key, const toml::node& node) { take(key, node); });
    for (const Assignment& each : study_.base) {
      if (!study_.inputs.empty() && (each.key == "trace" || each.key == "workload"))
        throw ConfigError(each.place + ": the study has queues too; make this one of them");
    }
    for (const toml::table* table : figures_)
      study_.figures.push_back(read_figure(file_, *table, study_.axes));
    return std::move(study_);
  }

 private:
  void take(const std::string& key, const toml::node& node) {
    const std::vector<std::string> known{"title",  "platform", "trace",  "workload", "format",
                                         "mode",   "verify",   "buffer", "ftl",      "seeds",
                                         "set",    "vary",     "cases",  "exclude",  "report",
                                         "queues", "figures",  "image",  "repeat"};
    const std::string section = key.substr(0, key.find('.'));
    const std::string rest = key.substr(std::min(key.size(), section.size() + 1));
    const bool is_section =
        section == "set" || section == "vary" || section == "cases" || section == "report";
    if (std::count(known.begin(), known.end(), section) == 0 || is_section == rest.empty()) {
      throw ConfigError(fmt::format(
          "{}: a study has no {}; did you mean {}? Configuration keys go under [set] or [vary]",
          file_.place(node), traces::cited(key), nearest(section, known)));
    }
    if (section == "title") {
      study_.title = file_.text_of(node, key);
    } else if (section == "queues") {
      take_queues(node);
    } else if (section == "seeds") {
      study_.add(node.is_array() ? axis_over("run.seed", node)
                                 : Axis::of_seeds(file_.text_of(node, key), file_.place(node)));
    } else if (section == "vary") {
      study_.add(axis_over(rest, node));
    } else if (section == "cases") {
      take_cases(rest, node);
    } else if (section == "exclude" || section == "repeat") {
      take_selections(key, node);
    } else if (section == "figures") {
      for (const toml::node& item : tables_in(key, node)) figures_.push_back(item.as_table());
    } else if (section == "report") {
      take_view(rest, node);
    } else {
      study_.base.push_back(assignment(is_section ? rest : key, node));
    }
  }

  void take_selections(const std::string& key, const toml::node& node) {
    for (const toml::node& item : tables_in(key, node))
      (key == "exclude" ? study_.exclusions : study_.repeats)
          .push_back(assignments_in(*item.as_table(), true));
  }

  void take_view(const std::string& part, const toml::node& node) {
    if (part != "metric" && part != "axis" && part != "series" && part != "baseline")
      throw ConfigError(file_.place(node) + ": [report] takes metric, axis, series and baseline");
    const std::string choice = file_.text_of(node, "report." + part);
    study_.view[part] =
        part == "axis" || part == "series" ? Assignment(choice, "", "").key : choice;
  }

  /// Files are found from the study's folder.
  Assignment assignment(const std::string& key, const toml::node& node) const {
    Assignment made(key, file_.text_of(node, key), file_.place(node));
    const std::filesystem::path path =
        std::filesystem::path(file_.name()).parent_path() / made.value;
    if (made.key == "trace" || made.key == "image" ||
        (made.key == "platform" && !names_a_preset(made.value)))
      made.value = path;
    return made;
  }

  Axis axis_over(const std::string& key, const toml::node& node) const {
    if (!node.is_array())
      throw ConfigError(
          fmt::format(R"({}: {} takes a list, as in ["a", "b"])", file_.place(node), key));
    std::vector<std::string> values;
    for (const toml::node& item : *node.as_array()) values.push_back(file_.text_of(item, key));
    Axis axis = Axis::over(key, values, file_.place(node));
    for (std::size_t index = 0; index < values.size(); ++index)
      axis.levels[index].assignments = {assignment(key, (*node.as_array())[index])};
    return axis;
  }

  const toml::array& tables_in(const std::string& key, const toml::node& node) const {
    if (!node.is_array_of_tables())
      throw ConfigError(fmt::format("{}: {} takes a list of tables, as under [[{}]]",
                                    file_.place(node), key, key));
    return *node.as_array();
  }

  std::vector<Assignment> assignments_in(const toml::table& table, bool takes_lists) const {
    std::vector<Assignment> all;
    file_.for_each_value(table, [&](const std::string& key, const toml::node& node) {
      if (!takes_lists || !node.is_array()) return all.push_back(assignment(key, node));
      for (const toml::node& item : *node.as_array()) all.push_back(assignment(key, item));
    });
    if (all.empty()) throw ConfigError(file_.place(table) + ": this table is empty; give it a key");
    return all;
  }

  void take_queues(const toml::node& node) {
    for (const toml::node& item : tables_in("queues", node)) {
      const std::vector<Assignment> given = assignments_in(*item.as_table(), false);
      if (given.size() != 1 || (given[0].key != "trace" && given[0].key != "workload"))
        throw ConfigError(
            file_.place(item) +
            ": a queue has one workload or one trace; set its keys as queueN.KEY under [set]");
      study_.inputs.push_back(given[0].key == "trace" ? InputChoice{.trace = given[0].value}
                                                      : InputChoice{.workload = given[0].value});
    }
  }

  void take_cases(const std::string& name, const toml::node& node) {
    Axis axis{name, {}};
    for (const toml::node& item : tables_in("cases." + name, node)) {
      Axis::Level level{"", assignments_in(*item.as_table(), false)};
      const auto label = std::find_if(level.assignments.begin(), level.assignments.end(),
                                      [](const Assignment& each) { return each.key == "name"; });
      const auto is_taken = [&](const Axis::Level& other) { return other.label == label->value; };
      if (label == level.assignments.end() ||
          std::any_of(axis.levels.begin(), axis.levels.end(), is_taken)) {
        throw ConfigError(file_.place(item) +
                          ": each case needs a name of its own, as in name = \"small\"");
      }
      level.label = label->value;
      level.assignments.erase(label);
      axis.levels.push_back(std::move(level));
    }
    study_.add(std::move(axis));
  }

  TomlFile file_;
  Study study_;
  /// They are read last, when all axes are known.
  std::vector<const toml::table*> figures_;
};

}  // namespace

Study load_study(const std::string& name_or_path) {
  std::vector<std::string> names;
  for (const EmbeddedFile& shipped : studies()) {
    if (shipped.name == name_or_path) return StudyReader({name_or_path, shipped.text}).read();
    names.emplace_back(shipped.name);
  }
  std::error_code ignored;
  if (name_or_path.find_first_of("./") == std::string::npos &&
      !std::filesystem::exists(name_or_path, ignored)) {
    throw ConfigError(fmt::format(
        "unknown study {}; did you mean {}? Give a TOML file or one of {}",
        traces::cited(name_or_path), nearest(name_or_path, names), fmt::join(names, ", ")));
  }
  return StudyReader(TomlFile::read(name_or_path)).read();
}

}  // namespace ssdcosim
