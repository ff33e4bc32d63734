#include <ssdcosim/platforms/config/platform_file.h>
#include <ssdcosim/platforms/power/drive_image.h>
#include <ssdcosim/platforms/program/commands.h>
#include <ssdcosim/platforms/program/outputs.h>
#include <ssdcosim/platforms/program/progress_bar.h>
#include <ssdcosim/platforms/report/report.h>
#include <ssdcosim/platforms/results/summary.h>

#include <fmt/core.h>

namespace ssdcosim {
Config make_config(const Catalogue& catalogue, const ConfigFlags& flags) {
  Config config(catalogue.keys());
  if (!flags.platform.empty()) load_platform(config, flags.platform);
  if (!flags.buffer.empty()) config.set("buffer.policy", flags.buffer, {"--buffer", true});
  if (!flags.ftl.empty()) config.set("ftl.scheme", flags.ftl, {"--ftl", true});
  for (const std::string& assignment : flags.assignments)
    config.assign(assignment, {"--set", true});
  return config;
}

void print_notice(const std::string& text) { fmt::print(stderr, "notice: {}\n", text); }

ExitStatus run_command(const Catalogue& catalogue, const RunFlags& flags) {
  const Config config = make_config(catalogue, flags.config);
  ProgressBar bar;
  RunOptions options{
      .mode = flags.mode == "functional" ? Mode::functional : Mode::timed,
      .verify = flags.verify,
      .inputs = {},
      .notify = print_notice,
      .progress = [&bar](std::uint64_t done, std::uint64_t total) { bar.show(done, total); }};
  std::vector<std::string> input_files{flags.config.platform};
  for (const InputChoice& input : flags.inputs) {
    for (const std::string& file : files_of(input)) input_files.push_back(file);
    options.inputs.emplace_back([&input](const Settings& settings, const Target& target) {
      return open_input(input, settings, target, print_notice);
    });
  }
  const RecordingFlags& logs = flags.recordings;
  const std::vector<std::string> outputs{flags.json, flags.report,  logs.requests, logs.operations,
                                         logs.vcd,   logs.perfetto, flags.image};
  check_outputs(outputs, input_files);
  ResultOutput output(flags.json);
  std::optional<OutputFile> report;
  if (!flags.report.empty()) report.emplace(flags.report);
  Recordings recordings(logs, options.mode == Mode::timed);
  options.recordings = &recordings;
  std::optional<DriveImage> image;
  if (!flags.image.empty()) options.image = &image.emplace(flags.image, !flags.keep_image);

  Metrics result = run(config, catalogue.schemes(), options);
  bar.clear();
  result.set("input.platform", flags.config.platform);
  const std::string failure = failed_check_of(result);
  if (image && failure.empty()) image->commit();
  recordings.commit();
  if (report) {
    report->stream() << run_report(result);
    report->commit();
  }
  output.write(result,
               std::count(outputs.begin(), outputs.end(), "-") > 0 ? "" : summarise(result));
  if (failure.empty()) return success;
  fmt::print(stderr, "error: {}\n", failure);
  return failed_check;
}

}  // namespace ssdcosim
