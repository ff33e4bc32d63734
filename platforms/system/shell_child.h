#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace ssdcosim {

/// A shell command that runs beside this process. It gets SIGTERM if it outlasts the object.
class ShellChild {
 public:
  struct Setup {
    std::string script;
    /// The script's $1 and so on.
    std::vector<std::string> arguments{};
    /// Each is "NAME=VALUE".
    std::vector<std::string> variables{};
    /// A descriptor of ours, and the number under which the child gets it.
    std::vector<std::pair<int, int>> descriptors{};
    /// Keeps the terminal's signals from it.
    bool has_own_session = false;
  };

  explicit ShellChild(const Setup& setup);
  ~ShellChild();
  ShellChild(const ShellChild&) = delete;
  ShellChild& operator=(const ShellChild&) = delete;

  /// As a shell gives it. Empty while it runs.
  std::optional<int> exit_status();
  int wait();
  /// Asks it to end, and kills it if it takes longer than that.
  void stop(std::chrono::milliseconds patience);

 private:
  void collect(int options);

  pid_t process_ = 0;
  std::optional<int> status_;
};

}  // namespace ssdcosim
