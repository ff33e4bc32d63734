#pragma once

#include <ssdcosim/platforms/config/config.h>
#include <ssdcosim/platforms/probes/recordings.h>
#include <ssdcosim/platforms/run/replay.h>

namespace ssdcosim {

enum class Mode { timed, functional };

class DriveImage;

/// Makes a queue's input, with that queue's keys, for its part of a drive.
using InputOpener = std::function<Input(const Settings&, const Target&)>;

struct RunOptions {
  Mode mode = Mode::timed;
  bool verify = false;
  /// One for each submission queue.
  std::vector<InputOpener> inputs;
  Notify notify{};
  Progress progress{};
  Recordings* recordings = nullptr;
  /// The run leaves a draft of a new image, which is the caller's to commit.
  DriveImage* image = nullptr;
};

/// Raised when a stored result's paths change their meaning.
constexpr std::uint64_t result_schema = 1;
/// What the result of every run begins with.
Metrics start_result(Mode mode);

/// The whole of a drive.
Target target_of(const FirmwareAndMedia& drive);

/// Runs one simulation. A process can make only one timed run, as SystemC elaborates once.
Metrics run(const Config& config, const Schemes& schemes, const RunOptions& options);

/// Throws what `run` would throw before it starts. The inputs need no source.
void check_run(const Config& config, const Schemes& schemes, const RunOptions& options);

/// What `--verify` or a monitor found wrong. Empty if nothing.
std::string failed_check_of(const Metrics& result);

}  // namespace ssdcosim
