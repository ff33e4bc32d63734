#include <ssdcosim/platforms/results/json.h>
#include <ssdcosim/testbenches/support/served_drive.h>

#include <fmt/core.h>

#include <csignal>
#include <thread>

namespace ssdcosim::test {
namespace {

void require_success(int result) {
  if (result < 0) throw std::runtime_error(nbd_get_error());
}

void pause_briefly() { std::this_thread::sleep_for(std::chrono::milliseconds(2)); }

}  // namespace

ServedDrive::ServedDrive(const TemporaryFolder& folder, const std::string& flags)
    : folder_(folder),
      child_({R"(cd "$1"; echo $$ >pid; exec "$2" serve --socket socket --json served.json )" +
                  flags + " >out 2>>err",
              {std::filesystem::path(folder.write("err", "")).parent_path(), SSDCOSIM_PROGRAM}}) {
  while (read_file(folder.path("err")).find("Serving") == std::string::npos) {
    if (child_.exit_status()) throw std::runtime_error(read_file(folder.path("err")));
    pause_briefly();
  }
}

int ServedDrive::process() const { return std::stoi(read_file(folder_.path("pid"))); }

int ServedDrive::end(int signal) {
  kill(process(), signal);
  return child_.wait();
}

Metrics ServedDrive::result() const { return read_result(folder_.path("served.json")); }

std::uint64_t ServedDrive::peak_memory_bytes() const {
  const std::string status = read_file(fmt::format("/proc/{}/status", process()));
  return std::stoull(status.substr(status.find("VmHWM:") + 6)) * 1024;
}

NbdClient::NbdClient(const TemporaryFolder& folder) {
  require_success(nbd_set_strict_mode(handle(), 0));
  require_success(nbd_connect_unix(handle(), folder.path("socket").c_str()));
}

std::string NbdClient::read(std::uint64_t offset, std::size_t bytes) const {
  std::string data(bytes, '?');
  require_success(nbd_pread(handle(), data.data(), bytes, offset, 0));
  return data;
}

void NbdClient::write(std::uint64_t offset, const std::string& data, std::uint32_t flags) const {
  require_success(nbd_pwrite(handle(), data.data(), data.size(), offset, flags));
}

void NbdClient::flush() const { require_success(nbd_flush(handle(), 0)); }

}  // namespace ssdcosim::test
