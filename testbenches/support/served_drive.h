#pragma once

#include <ssdcosim/firmware/metrics.h>
#include <ssdcosim/platforms/system/shell_child.h>
#include <ssdcosim/testbenches/support/files.h>

#include <libnbd.h>
#include <memory>

namespace ssdcosim::test {

/// `ssdcosim serve` in the background, on the folder's `socket`. It writes `served.json`.
class ServedDrive {
 public:
  /// Returns when clients can connect.
  ServedDrive(const TemporaryFolder& folder, const std::string& flags);

  int process() const;
  /// Sends the signal, and returns the exit status.
  int end(int signal);
  Metrics result() const;
  std::uint64_t peak_memory_bytes() const;

 private:
  const TemporaryFolder& folder_;
  ShellChild child_;
};

/// A connection to it that sends even what the server is sure to refuse.
class NbdClient {
 public:
  explicit NbdClient(const TemporaryFolder& folder);

  nbd_handle* handle() const { return handle_.get(); }
  std::uint64_t size() const { return static_cast<std::uint64_t>(nbd_get_size(handle())); }
  /// These throw on an error.
  std::string read(std::uint64_t offset, std::size_t bytes) const;
  void write(std::uint64_t offset, const std::string& data, std::uint32_t flags = 0) const;
  void flush() const;

 private:
  std::unique_ptr<nbd_handle, void (*)(nbd_handle*)> handle_{nbd_create(), nbd_close};
};

}  // namespace ssdcosim::test
