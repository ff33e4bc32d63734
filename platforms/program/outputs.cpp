#include <ssdcosim/firmware/settings.h>
#include <ssdcosim/platforms/program/outputs.h>
#include <ssdcosim/platforms/results/json.h>

#include <set>

namespace ssdcosim {

void check_outputs(const std::vector<std::string>& outputs,
                   const std::vector<std::string>& inputs) {
  std::set<std::filesystem::path> taken;
  std::error_code ignored;
  for (const std::string& output : outputs) {
    if (output.empty() || output == "/dev/null") continue;
    for (const std::string& input : inputs) {
      if (std::filesystem::equivalent(output, input, ignored)) {
        throw ConfigError(output + " is an input of this command; choose another output path");
      }
    }
    if (!taken.insert(std::filesystem::weakly_canonical(std::filesystem::absolute(output), ignored))
             .second) {
      throw ConfigError(output + " is named for two outputs; give each its own path");
    }
  }
}

ResultOutput::ResultOutput(const std::string& json_path) : takes_stdout_(json_path == "-") {
  if (!json_path.empty()) json_.emplace(json_path);
}

void ResultOutput::draft(const Metrics& result) {
  if (!json_) return;
  json_->stream() << to_json(result);
  json_->finish();
}

void ResultOutput::commit(std::string_view text) {
  if (json_) json_->commit();
  if (!takes_stdout_) write_whole("-", text);
}

}  // namespace ssdcosim
