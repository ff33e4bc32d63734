#include <ssdcosim/platforms/program/run_files.h>
#include <ssdcosim/platforms/report/report.h>
#include <ssdcosim/platforms/results/summary.h>

#include <fmt/core.h>

namespace ssdcosim {
namespace {

std::vector<std::string> checked_outputs(const RunFlags& flags, const std::string& other) {
  const RecordingFlags& logs = flags.recordings;
  std::vector<std::string> outputs{flags.json, flags.report,  logs.requests, logs.operations,
                                   logs.vcd,   logs.perfetto, flags.image,   other};
  check_outputs(outputs, input_files_of(flags));
  return outputs;
}

}  // namespace

RunFiles::RunFiles(const RunFlags& flags, RunOptions& options, const std::string& other_output)
    : platform_(flags.config.platform),
      paths_(checked_outputs(flags, other_output)),
      output_(flags.json),
      recordings_(flags.recordings, options.mode == Mode::timed) {
  if (!flags.report.empty()) report_.emplace(flags.report);
  options.recordings = &recordings_;
  if (!flags.image.empty()) options.image = &image_.emplace(flags.image, !flags.keep_image);
}

ExitStatus RunFiles::commit(Metrics result) {
  result.set("input.platform", platform_);
  const std::string failure = failed_check_of(result);
  // A file that cannot be written must be found before any other is replaced.
  recordings_.finish();
  if (report_) {
    report_->stream() << run_report(result);
    report_->finish();
  }
  output_.draft(result);
  if (failure.empty()) commit_image();
  recordings_.commit();
  if (report_) report_->commit();
  output_.commit(takes_stdout() ? "" : summarise(result));
  if (failure.empty()) return success;
  fmt::print(stderr, "error: {}\n", failure);
  return failed_check;
}

}  // namespace ssdcosim
