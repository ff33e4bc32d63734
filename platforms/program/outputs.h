#pragma once

#include <ssdcosim/firmware/metrics.h>
#include <ssdcosim/platforms/results/output_file.h>

#include <optional>

namespace ssdcosim {

/// Refuses outputs that would overwrite an input or each other. Empty paths are none.
void check_outputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs);

/// A command's `--json`: a file beside the text for people, or "-" in its place.
class ResultOutput {
 public:
  /// Throws `ConfigError` at once if the file cannot be written.
  explicit ResultOutput(const std::string& json_path);

  void write(const Metrics& result, std::string_view text) {
    draft(result);
    commit(text);
  }
  /// The two halves of that. Only the second replaces a file.
  void draft(const Metrics& result);
  void commit(std::string_view text);

 private:
  std::optional<OutputFile> json_;
  bool takes_stdout_;
};

}  // namespace ssdcosim
