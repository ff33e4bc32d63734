#include <ssdcosim/platforms/config/platform_file.h>
#include <ssdcosim/platforms/drive/front_end_parameters.h>
#include <ssdcosim/platforms/program/commands.h>
#include <ssdcosim/platforms/program/outputs.h>
#include <ssdcosim/platforms/program/progress_bar.h>
#include <ssdcosim/platforms/results/notes.h>

#include <fmt/core.h>
#include <toml++/toml.h>

#include <sstream>

namespace ssdcosim {
namespace {

constexpr double most_step_cycles = 1e6;

std::string toml_text(const std::string& text) {
  std::ostringstream out;
  out << toml::toml_formatter(toml::value<std::string>(text), toml::format_flags::none);
  return out.str();
}

bool is_cost_key(std::string_view key) {
  return std::ranges::count(step_cost_keys.values, key) > 0;
}

/// What the flags said of the drive, but not of the input or of the model that measured it.
std::string drive_as_toml(const Config& config, const std::string& platform) {
  std::string text =
      fmt::format("extends = {}\n", toml_text(names_a_preset(platform)
                                                  ? platform
                                                  : std::filesystem::absolute(platform).string()));
  const std::vector<std::string> of_instructions{"cpu.model",      "cpu.cycles_per_instruction",
                                                 "cpu.icache",     "cpu.dcache",
                                                 "cpu.cache_line", "cpu.cache_ways",
                                                 "cpu.itcm",       "cpu.dtcm",
                                                 "cpu.memory",     "cpu.watchdog"};
  config.peek([&](const std::string& key, const Value& /*value*/) {
    const bool is_of_input =
        key.starts_with("workload.") || key.starts_with("trace.") || key.starts_with("queue");
    if (!config.place_of(key).starts_with("--") || is_of_input || is_cost_key(key)) return;
    text += fmt::format("{}{} = {}\n", std::ranges::count(of_instructions, key) > 0 ? "# " : "",
                        key, toml_text(config.spell(key)));
  });
  return text;
}

std::string costs_as_toml(const Config& config, const Metrics& result) {
  std::string text = "cpu.model = \"steps\"\n";
  for (std::size_t step = 0; step < step_names.values.size(); ++step) {
    const std::string_view key = step_cost_keys.values[step];
    const std::string prefix = fmt::format("cpu.steps.{}.", step_names.values[step]);
    if (result.find(prefix + "count") != nullptr) {
      text += fmt::format("{} = {:.0f} # measured over {:.0f} steps, in place of {}\n", key,
                          std::min(most_step_cycles, result.number(prefix + "cycles")),
                          result.number(prefix + "count"), config.spell(key));
    } else if (key.starts_with("cpu.")) {
      text += fmt::format("{} = {} # not measured, as the run had no such step\n", key,
                          config.spell(key));
    }
  }
  return text;
}

}  // namespace

ExitStatus measure_command(const Catalogue& catalogue, const MeasureFlags& flags) {
  Config config = make_config(catalogue, flags.run.config);
  config.set("cpu.model", "instructions", {"measure"});
  std::vector<InputChoice> inputs = flags.run.inputs;
  if (inputs.empty())
    inputs.push_back(
        {.workload = config.word("ftl.scheme") == "zoned" ? "zone-write" : "mail-server"});
  ProgressBar bar;
  RunOptions options{
      .inputs = openers_of(inputs),
      .notify = print_notice,
      .progress = [&bar](std::uint64_t done, std::uint64_t total) { bar.show(done, total); }};
  check_outputs({flags.out}, input_files_of(flags.run));
  OutputFile out(flags.out);
  const Metrics result = run(config, catalogue.schemes(), options);
  bar.clear();
  for (const std::string& note : notes_of(result)) print_notice(note);
  out.stream() << fmt::format(
                      "# The costs of {} on {} with the core {}, from {:.0f} requests of {:.0f} "
                      "instructions each.\n# Give this file as --platform.\n",
                      config.word("buffer.policy"), config.word("ftl.scheme"),
                      config.word("cpu.core"), result.number("host.requests"),
                      result.number("cpu.instructions_per_request"))
               << drive_as_toml(config, flags.run.config.platform) << "\n"
               << costs_as_toml(config, result);
  out.commit();
  return success;
}

}  // namespace ssdcosim
