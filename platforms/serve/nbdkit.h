#pragma once

#include <ssdcosim/platforms/serve/plugin/messages.h>
#include <ssdcosim/platforms/system/file_descriptor.h>
#include <ssdcosim/platforms/system/shell_child.h>

namespace ssdcosim {

/// Throws `ConfigError`, with what to install, if nbdkit or our plugin is missing.
void require_nbdkit();

/// The nbdkit process with our plugin in it, and our ends of the lines to that.
class Nbdkit {
 public:
  /// Returns when it is ready for clients. Throws `ConfigError`.
  Nbdkit(FileDescriptor listener, const nbd::DriveFacts& drive, std::uint32_t lines);
  /// Calls that have no answer yet fail.
  ~Nbdkit();
  Nbdkit(const Nbdkit&) = delete;
  Nbdkit& operator=(const Nbdkit&) = delete;

  const std::vector<FileDescriptor>& lines() const { return lines_; }

 private:
  std::vector<FileDescriptor> lines_;
  std::optional<ShellChild> process_;
};

}  // namespace ssdcosim
