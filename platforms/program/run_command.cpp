#include <ssdcosim/platforms/config/platform_file.h>
#include <ssdcosim/platforms/program/progress_bar.h>
#include <ssdcosim/platforms/program/run_files.h>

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

std::vector<InputOpener> openers_of(const std::vector<InputChoice>& inputs) {
  std::vector<InputOpener> openers;
  openers.reserve(inputs.size());
  for (const InputChoice& input : inputs) {
    openers.emplace_back([input](const Settings& settings, const Target& target) {
      return open_input(input, settings, target, print_notice);
    });
  }
  return openers;
}

std::vector<std::string> input_files_of(const RunFlags& flags) {
  std::vector<std::string> files{flags.config.platform};
  for (const InputChoice& input : flags.inputs) {
    for (const std::string& file : files_of(input)) files.push_back(file);
  }
  return files;
}

ExitStatus run_command(const Catalogue& catalogue, const RunFlags& flags) {
  const Config config = make_config(catalogue, flags.config);
  ProgressBar bar;
  RunOptions options{
      .mode = flags.mode == "functional" ? Mode::functional : Mode::timed,
      .verify = flags.verify,
      .inputs = openers_of(flags.inputs),
      .notify = print_notice,
      .progress = [&bar](std::uint64_t done, std::uint64_t total) { bar.show(done, total); }};
  RunFiles files(flags, options);
  Metrics result = run(config, catalogue.schemes(), options);
  bar.clear();
  return files.commit(std::move(result));
}

}  // namespace ssdcosim
