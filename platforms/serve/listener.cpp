#include <ssdcosim/firmware/settings.h>
#include <ssdcosim/platforms/serve/listener.h>

#include <fmt/core.h>

#include <cstring>
#include <filesystem>
#include <netdb.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <thread>

namespace ssdcosim {
namespace {

[[noreturn]] void refuse_socket(const std::string& path, std::string_view problem) {
  throw ConfigError(fmt::format("--socket {}: {}; choose another path", path, problem));
}

sockaddr_un address_of(const std::string& path) {
  sockaddr_un address{AF_UNIX, {}};
  if (path.size() >= sizeof address.sun_path)
    refuse_socket(path, fmt::format("a socket's path can have at most {} bytes",
                                    sizeof address.sun_path - 1));
  path.copy(address.sun_path, path.size());
  return address;
}

FileDescriptor make_socket(int family, int flags = 0) {
  return FileDescriptor(checked(socket(family, SOCK_STREAM | SOCK_CLOEXEC | flags, 0), "socket"));
}

ino_t inode_of(const std::string& path) {
  struct stat status {};
  return lstat(path.c_str(), &status) == 0 ? status.st_ino : 0;
}

std::string percent_encoded(std::string_view path) {
  std::string text;
  for (const char letter : path) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool is_plain =
        std::isalnum(byte) != 0 || std::string_view("/-._~").find(letter) != std::string_view::npos;
    text += is_plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  return text;
}

bool is_deserted(const sockaddr_un& address) {
  const FileDescriptor probe = make_socket(AF_UNIX, SOCK_NONBLOCK);
  return connect(probe.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address) !=
             0 &&
         errno == ECONNREFUSED;
}

}  // namespace

// A socket that nobody listens on is left from a server that was killed, and can be replaced.
void check_socket_path(const std::string& path) {
  const sockaddr_un address = address_of(path);
  struct stat status {};
  if (lstat(path.c_str(), &status) != 0) {
    if (access(std::filesystem::absolute(path).parent_path().c_str(), W_OK) != 0)
      refuse_socket(path, fmt::format("its folder cannot be written: {}", std::strerror(errno)));
    return;
  }
  if (!S_ISSOCK(status.st_mode)) refuse_socket(path, "some other kind of file is there");
  // The nbdkit of a server that was killed holds the socket for a moment longer.
  constexpr int probes = 20;
  for (int probe = 0; probe < probes; ++probe) {
    if (is_deserted(address)) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  refuse_socket(path, "it is in use by another server");
}

Listener::Listener(const Endpoint& endpoint) {
  try {
    if (endpoint.port) {
      listen_at(endpoint.address, *endpoint.port);
    } else if (endpoint.socket_path.empty()) {
      std::string folder = std::filesystem::temp_directory_path() / "ssdcosim-XXXXXX";
      if (mkdtemp(folder.data()) == nullptr) refuse_socket(folder, std::strerror(errno));
      own_folder_ = folder;
      listen_at(folder + "/socket");
    } else {
      listen_at(endpoint.socket_path);
    }
  } catch (...) {
    remove_files();
    throw;
  }
}

void Listener::listen_at(const std::string& path) {
  check_socket_path(path);
  unlink(path.c_str());
  const sockaddr_un address = address_of(path);
  socket_ = make_socket(AF_UNIX);
  const mode_t mask = umask(S_IXUSR | S_IRWXG | S_IRWXO);
  const int bound =
      bind(socket_.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address);
  umask(mask);
  if (bound != 0 || listen(socket_.number(), SOMAXCONN) != 0)
    refuse_socket(path, std::strerror(errno));
  const std::string absolute = std::filesystem::absolute(path);
  path_ = absolute.size() < sizeof address.sun_path ? absolute : path;
  inode_ = inode_of(path_);
  uri_ = "nbd+unix:///?socket=" + percent_encoded(path_);
}

void Listener::listen_at(const std::string& address, std::uint16_t port) {
  addrinfo wanted{};
  wanted.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
  wanted.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (getaddrinfo(address.c_str(), std::to_string(port).c_str(), &wanted, &found) != 0)
    throw ConfigError(
        fmt::format("--address {}: give an IP address in numbers, as in 127.0.0.1", address));
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> own(found, freeaddrinfo);
  socket_ = make_socket(own->ai_family);
  const int on = 1;
  setsockopt(socket_.number(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  if (bind(socket_.number(), own->ai_addr, own->ai_addrlen) != 0 ||
      listen(socket_.number(), SOMAXCONN) != 0) {
    throw ConfigError(
        fmt::format("cannot listen on port {} of {}: {}; choose another --port or "
                    "--address",
                    port, address, std::strerror(errno)));
  }
  std::array<char, NI_MAXSERV> taken{};
  checked(getsockname(socket_.number(), own->ai_addr, &own->ai_addrlen), "getsockname");
  getnameinfo(own->ai_addr, own->ai_addrlen, nullptr, 0, taken.data(), taken.size(),
              NI_NUMERICSERV);
  uri_ = fmt::format("nbd://{}:{}", own->ai_family == AF_INET6 ? "[" + address + "]" : address,
                     taken.data());
}

void Listener::remove_files() const {
  if (!path_.empty() && inode_of(path_) == inode_) unlink(path_.c_str());
  if (!own_folder_.empty()) rmdir(own_folder_.c_str());
}

}  // namespace ssdcosim
