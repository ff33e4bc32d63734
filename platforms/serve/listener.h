#pragma once

#include <ssdcosim/platforms/system/file_descriptor.h>

#include <optional>
#include <string>

namespace ssdcosim {

/// Where clients connect. With neither a path nor a port, it is a socket in a new private folder.
struct Endpoint {
  std::string socket_path;
  /// 0 takes any that is free.
  std::optional<std::uint16_t> port;
  std::string address = "127.0.0.1";
};

/// Throws `ConfigError` if the path cannot be a new socket.
void check_socket_path(const std::string& path);

/// The listening socket. A Unix one is its owner's alone, and is removed at the end.
class Listener {
 public:
  /// Throws `ConfigError`.
  explicit Listener(const Endpoint& endpoint);
  ~Listener() { remove_files(); }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  /// For nbdkit, which must be the only holder for clients to notice its end.
  FileDescriptor hand_over() { return std::move(socket_); }
  const std::string& uri() const { return uri_; }
  /// Empty for a network port.
  const std::string& path() const { return path_; }

 private:
  void listen_at(const std::string& path);
  void listen_at(const std::string& address, std::uint16_t port);
  void remove_files() const;

  FileDescriptor socket_;
  std::string uri_;
  std::string path_;
  ino_t inode_ = 0;
  std::string own_folder_;
};

}  // namespace ssdcosim
