#pragma once

#include <ssdcosim/platforms/config/catalogue.h>
#include <ssdcosim/platforms/run/run.h>
#include <ssdcosim/platforms/serve/listener.h>

namespace ssdcosim {

enum ExitStatus { success = 0, failed_check = 1, bad_input = 2 };

/// The flags that choose a configuration.
struct ConfigFlags {
  std::string platform;
  std::string buffer;
  std::string ftl;
  std::vector<std::string> assignments;
};

struct RunFlags {
  ConfigFlags config;
  /// One for each submission queue.
  std::vector<InputChoice> inputs;
  std::string mode;
  bool verify = false;
  std::string image;
  bool keep_image = false;
  std::string json;
  std::string report;
  RecordingFlags recordings;
};

struct ServeFlags {
  /// It has no inputs, mode or check.
  RunFlags run;
  Endpoint endpoint;
  std::string speed = "1";
  std::string command;
  std::string record;
};

struct MeasureFlags {
  /// It has only a drive and inputs.
  RunFlags run;
  std::string out = "-";
};

struct SweepFlags {
  std::string study;
  /// Its mode is empty unless given, and it has no outputs.
  RunFlags run;
  /// The format of the traces that are varied.
  std::string format;
  std::vector<std::string> axes;
  std::vector<std::string> exclusions;
  std::string seeds;
  std::string out;
  /// 0 is one for each core, or no limit on a cluster.
  unsigned jobs = 0;
  std::string executor = "local";
  std::vector<std::string> sbatch_options;
};

struct ValidateFlags {
  ConfigFlags config;
  std::string measured;
  std::string json;
};

struct CompareFlags {
  std::string golden;
  std::string fresh;
  std::vector<std::string> tolerances;
  std::string junit;
  bool accept = false;
};

struct TrialFlags {
  /// It has no platform.
  ConfigFlags config;
  std::uint64_t seed = 1;
  std::uint64_t count = 100;
  /// The program as it was called.
  std::string program;
};

struct TraceFlags {
  /// A platform only if the trace is to fit one.
  ConfigFlags config;
  InputChoice input;
  std::string json;
  std::string to = "csv";
  std::string out = "-";
};

/// The platform, then `--buffer` and `--ftl`, then each `--set` in order.
Config make_config(const Catalogue& catalogue, const ConfigFlags& flags);

std::vector<InputOpener> openers_of(const std::vector<InputChoice>& inputs);
/// The platform, and the files of the traces.
std::vector<std::string> input_files_of(const RunFlags& flags);

/// Prints on stderr.
void print_notice(const std::string& text);

ExitStatus run_command(const Catalogue& catalogue, const RunFlags& flags);
ExitStatus serve_command(const Catalogue& catalogue, const ServeFlags& flags);
ExitStatus measure_command(const Catalogue& catalogue, const MeasureFlags& flags);
ExitStatus sweep_command(const Catalogue& catalogue, const SweepFlags& flags);
ExitStatus validate_command(const Catalogue& catalogue, const ValidateFlags& flags);
ExitStatus compare_command(const CompareFlags& flags);
ExitStatus conform_command(const Catalogue& catalogue, const TrialFlags& flags);
ExitStatus stress_command(const Catalogue& catalogue, const TrialFlags& flags);
ExitStatus trace_stats_command(const Catalogue& catalogue, const TraceFlags& flags);
/// Converts a trace, or generates a workload.
ExitStatus trace_write_command(const Catalogue& catalogue, const TraceFlags& flags);
/// `topic` is empty for everything, "keys" for the keys as Markdown, or a preset's name.
ExitStatus list_command(const Catalogue& catalogue, const std::string& topic);

/// Parses the command line and calls one of these.
ExitStatus dispatch(int argc, const char* const* argv, const Catalogue& catalogue);

}  // namespace ssdcosim
