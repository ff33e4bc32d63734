#include <ssdcosim/platforms/config/embedded.h>
#include <ssdcosim/platforms/report/report.h>
#include <ssdcosim/platforms/results/json.h>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

namespace ssdcosim {
namespace {

std::string_view report_part(std::string_view name) {
  return std::find_if(report_parts().begin(), report_parts().end(),
                      [name](const EmbeddedFile& part) { return part.name == name; })
      ->text;
}

std::string text_list(std::vector<std::string> texts) {
  for (std::string& text : texts) text = to_json(text);
  return fmt::format("[{}]", fmt::join(texts, ","));
}

/// `spell` gives a value's JSON.
template <class Map, class Speller>
std::string object_of(const Map& map, Speller spell) {
  std::vector<std::string> members;
  members.reserve(map.size());
  for (const auto& [key, value] : map) members.push_back(to_json(key) + ":" + spell(value));
  return fmt::format("{{{}}}", fmt::join(members, ","));
}

std::string figure_list(const std::vector<StudyFigure>& figures) {
  std::vector<std::string> all;
  all.reserve(figures.size());
  for (const StudyFigure& figure : figures) {
    all.push_back(fmt::format(
        R"({{"name":{},"metrics":{},"axis":{},"against":{},"series":{},"baseline":{},"scale":{},"levels":{}}})",
        to_json(figure.name), text_list(figure.metrics), to_json(figure.axis),
        to_json(figure.against), to_json(figure.series), to_json(figure.baseline),
        to_json(figure.scale), object_of(figure.levels, text_list)));
  }
  return fmt::format("[{}]", fmt::join(all, ",\n"));
}

/// Users' text is in the data alone, where no "<" can end the script.
std::string page(std::string_view script, const std::string& data) {
  return fmt::format(fmt::runtime(report_part("page")), fmt::arg("style", report_part("style")),
                     fmt::arg("data", boost::replace_all_copy(data, "<", "\\u003c")),
                     fmt::arg("library", report_part("chart")),
                     fmt::arg("common", report_part("common")), fmt::arg("script", script));
}

}  // namespace

std::string run_report(const Metrics& result) { return page(report_part("run"), to_json(result)); }

std::string sweep_report(const Study& study, const SweepTable& table) {
  std::vector<std::string> groups;
  for (const SweepTable::Group& group : table.groups()) {
    Metrics::Series means;
    Metrics::Series margins;
    for (const SweepTable::Estimate& estimate : group.estimates) {
      means.push_back(estimate.mean);
      if (group.seeds > 1) margins.push_back(estimate.margin);
    }
    groups.push_back(fmt::format(
        R"({{"labels":{},"seeds":{},"means":{},"margins":{},"lists":{}}})", text_list(group.labels),
        group.seeds, to_json(means), to_json(margins),
        object_of(group.first->lists, [](const Metrics::Series& list) { return to_json(list); })));
  }
  const std::vector<std::string>& columns = table.columns();
  const auto synthetic = static_cast<std::size_t>(
      std::find(columns.begin(), columns.end(), "input.synthetic") - columns.begin());
  std::size_t generated = 0;
  std::vector<std::string> failures;
  for (const SweepTable::Row& row : table.rows()) {
    if (!row.failure.empty())
      failures.push_back(fmt::format("{}: {}", fmt::join(row.labels, ", "), row.failure));
    if (synthetic < row.cells.size() && row.cells[synthetic] == Metrics::Value(true)) ++generated;
  }
  std::vector<std::string> notes;
  for (const auto& [note, points] : table.notes())
    notes.push_back(fmt::format("{} of {} points: {}", points, table.rows().size(), note));
  Metrics about;
  about.set("title", study.title);
  about.set_count("points", table.rows().size());
  about.set_count("synthetic", generated);
  for (const auto& [control, choice] : study.view) about.set(control, choice);
  return page(
      fmt::format("{}{}", report_part("sweep"), report_part("figures")),
      fmt::format(
          R"({{"about":{},"axes":{},"columns":{},"failures":{},"notes":{},"figures":{},"groups":[{}]}})",
          to_json(about), text_list(table.group_axes()), text_list(columns), text_list(failures),
          text_list(notes), figure_list(study.figures), fmt::join(groups, ",\n")));
}

}  // namespace ssdcosim
