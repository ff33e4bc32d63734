#include <ssdcosim/platforms/program/commands.h>
#include <ssdcosim/platforms/program/outputs.h>
#include <ssdcosim/platforms/program/progress_bar.h>
#include <ssdcosim/platforms/report/report.h>
#include <ssdcosim/platforms/sweep/folder.h>
#include <ssdcosim/platforms/sweep/slurm.h>

#include <fmt/format.h>

#include <sched.h>

namespace ssdcosim {
namespace {

unsigned usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<unsigned>(CPU_COUNT(&cores))
                                                         : 1;
}

Assignment parse_assignment(std::string_view text, const std::string& flag) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos)
    throw ConfigError(
        fmt::format("{}: {} has no value; write KEY=VALUE", flag, traces::cited(text)));
  return {text.substr(0, equals), std::string(text.substr(equals + 1)), flag};
}

std::vector<std::string> comma_list(std::string_view text) {
  if (traces::trimmed(text).ends_with(','))
    throw ConfigError(traces::cited(text) +
                      " ends in a comma; write a list with no blanks, as in A,B");
  traces::Fields fields;
  traces::split(text, ',', fields);
  return {fields.begin(), fields.end()};
}

void notify_of_unknown_views(const Study& study, const SweepTable& table) {
  for (const auto& [control, choice] : study.view) {
    std::vector<std::string> known = control == "metric" ? table.columns() : table.group_axes();
    for (const SweepTable::Row& row : table.rows()) {
      if (control == "baseline") known.insert(known.end(), row.labels.begin(), row.labels.end());
    }
    if (std::count(known.begin(), known.end(), choice) == 0)
      print_notice(fmt::format("[report] asks for the {} {}, which this sweep does not have",
                               control, traces::cited(choice)));
  }
}

void notify_of_unknown_metrics(const StudyFigure& figure, const SweepTable& table) {
  std::vector<std::string> paths = figure.metrics;
  if (!figure.against.empty()) paths.push_back(figure.against);
  for (const std::string& path : paths) {
    const auto has_list = [&](const SweepTable::Row& row) { return row.lists.contains(path); };
    if (figure.against.empty() ? std::ranges::count(table.columns(), path) > 0
                               : std::ranges::any_of(table.rows(), has_list))
      continue;
    print_notice(fmt::format("{}: the figure asks for {}, which no result has as a {}",
                             figure.place, traces::cited(path),
                             figure.against.empty() ? "single figure" : "list"));
  }
}

Study study_of_flags(const SweepFlags& flags) {
  Study study;
  const RunFlags& run = flags.run;
  study.inputs = run.inputs;
  for (const auto& [name, value] :
       {std::pair<std::string, std::string>("platform", run.config.platform),
        {"buffer", run.config.buffer},
        {"ftl", run.config.ftl},
        {"mode", run.mode},
        {"verify", run.verify ? "true" : ""},
        {"image", run.image},
        {"format", flags.format}}) {
    if (!value.empty()) study.base.emplace_back(name, value, "--" + name);
  }
  for (const std::string& text : run.config.assignments)
    study.base.push_back(parse_assignment(text, "--set"));
  for (const std::string& text : flags.axes) {
    const Assignment axis = parse_assignment(text, "--vary");
    study.add(Axis::over(axis.key, comma_list(axis.value), axis.place));
  }
  if (!flags.seeds.empty()) study.add(Axis::of_seeds(flags.seeds, "--seeds"));
  for (const std::string& text : flags.exclusions) {
    Selection exclusion;
    for (const std::string& condition : comma_list(text))
      exclusion.push_back(parse_assignment(condition, "--exclude"));
    if (exclusion.empty()) throw ConfigError("--exclude is empty; write KEY=VALUE,KEY=VALUE");
    study.exclusions.push_back(std::move(exclusion));
  }
  return study;
}

}  // namespace

ExitStatus sweep_command(const Catalogue& catalogue, const SweepFlags& flags) {
  Study study = flags.study.empty() ? Study() : load_study(flags.study);
  study.override_with(study_of_flags(flags));
  const Plan plan(study, catalogue, print_notice);
  const std::filesystem::path out = flags.out;
  check_outputs({out / "results.csv", out / "summary.csv", out / "report.html"}, plan.input_files);
  const SweepFolder folder(out);
  const std::vector<Point> missing = folder.missing_points(plan, print_notice);

  ProgressBar bar;
  const Progress progress = [&bar](std::uint64_t done, std::uint64_t total) {
    bar.show(done, total);
  };
  if (flags.executor == "local") {
    run_points(missing, catalogue, out, flags.jobs > 0 ? flags.jobs : usable_cores(), progress);
  } else if (!missing.empty()) {
    run_on_slurm(missing, out, flags.jobs, flags.sbatch_options, print_notice, progress);
  }
  bar.clear();

  const SweepTable table = folder.collect(plan, print_notice);
  notify_of_unknown_views(study, table);
  for (const StudyFigure& figure : study.figures) notify_of_unknown_metrics(figure, table);
  write_whole(out / "results.csv", table.rows_as_csv());
  // One from an earlier sweep must not go stale.
  if (table.group_axes() != plan.axes || exists(out / "summary.csv"))
    write_whole(out / "summary.csv", table.groups_as_csv());
  write_whole(out / "report.html", sweep_report(study, table));
  std::size_t failed = 0;
  for (std::size_t index = 0; index < plan.points.size(); ++index) {
    const std::string& failure = table.rows()[index].failure;
    if (failure.empty()) continue;
    fmt::print(stderr, "error: {}: {}\n", plan.describe(plan.points[index]), failure);
    ++failed;
  }
  fmt::print(
      "{} points: {} run, {} up to date, {} failed. Besides, {} excluded and {} left out.\nSee {} "
      "and {}\n",
      plan.points.size(), missing.size(), plan.points.size() - missing.size(), failed,
      plan.excluded, plan.mismatched, (out / "report.html").string(),
      (out / "results.csv").string());
  return failed == 0 ? success : failed_check;
}

}  // namespace ssdcosim
