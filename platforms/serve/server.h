#pragma once

#include <ssdcosim/platforms/run/run.h>
#include <ssdcosim/platforms/serve/listener.h>

namespace ssdcosim {

struct ServeOptions {
  Endpoint endpoint;
  /// As in `Pace`.
  std::optional<double> speed = 1;
  /// For the shell. If there is one, the server ends when it does.
  std::string command;
  /// Keeps standard output free for a result.
  bool command_prints_to_stderr = false;
  std::ostream* recording = nullptr;
  /// Hears the URI and the drive's bytes, once clients can connect.
  std::function<void(const std::string&, std::uint64_t)> on_ready;
};

struct Served {
  Metrics result;
  /// What went wrong with the command or with nbdkit. The drive itself has ended well.
  std::string failure;
};

/// Offers a drive to NBD clients until it is told to end. See docs/serving.md.
Served serve(const Config& config, const Schemes& schemes, const RunOptions& run,
             const ServeOptions& options);

}  // namespace ssdcosim
