#pragma once

#include <ssdcosim/platforms/power/drive_image.h>
#include <ssdcosim/platforms/program/commands.h>
#include <ssdcosim/platforms/program/outputs.h>

namespace ssdcosim {

/// The files that `run` and `serve` write. None is replaced before `commit`.
class RunFiles {
 public:
  /// Gives the options their image and recordings. `other_output` is one that the caller writes.
  /// Throws `ConfigError` at once if a file cannot be used.
  RunFiles(const RunFlags& flags, RunOptions& options, const std::string& other_output = "");

  bool takes_stdout() const { return std::ranges::count(paths_, "-") > 0; }
  /// Writes the files and the summary, and tells of a check that failed.
  ExitStatus commit(Metrics result);
  void commit_image() {
    if (image_) image_->commit();
  }

 private:
  std::string platform_;
  std::vector<std::string> paths_;
  ResultOutput output_;
  std::optional<OutputFile> report_;
  Recordings recordings_;
  std::optional<DriveImage> image_;
};

}  // namespace ssdcosim
