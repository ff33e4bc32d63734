#include <ssdcosim/platforms/system/shell_child.h>

#include <csignal>
#include <spawn.h>
#include <sys/wait.h>
#include <system_error>
#include <thread>
#include <unistd.h>

namespace ssdcosim {
namespace {

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t index = 0; index < words.size(); ++index) pointers[index] = words[index].data();
  return pointers;
}

}  // namespace

ShellChild::ShellChild(const Setup& setup) {
  std::vector<std::string> words{"sh", "-c", setup.script, "sh"};
  words.insert(words.end(), setup.arguments.begin(), setup.arguments.end());
  // Of two with one name, the shell takes the later.
  std::vector<std::string> variables;
  for (char** variable = environ; *variable != nullptr; ++variable)
    variables.emplace_back(*variable);
  variables.insert(variables.end(), setup.variables.begin(), setup.variables.end());

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const auto& [ours, its] : setup.descriptors)
    posix_spawn_file_actions_adddup2(&actions, ours, its);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, setup.has_own_session
                                            ? POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSID
                                            : POSIX_SPAWN_SETSIGMASK);
  const int error = posix_spawn(&process_, "/bin/sh", &actions, &attributes,
                                pointers_to(words).data(), pointers_to(variables).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), "starting /bin/sh");
}

ShellChild::~ShellChild() {
  if (!exit_status()) kill(process_, SIGTERM);
}

std::optional<int> ShellChild::exit_status() {
  collect(WNOHANG);
  return status_;
}

int ShellChild::wait() {
  collect(0);
  return status_.value_or(-1);
}

void ShellChild::stop(std::chrono::milliseconds patience) {
  constexpr std::chrono::milliseconds step(2);
  if (exit_status()) return;
  kill(process_, SIGTERM);
  for (; patience.count() > 0 && !exit_status(); patience -= step)
    std::this_thread::sleep_for(step);
  if (!status_) kill(process_, SIGKILL);
  collect(0);
}

void ShellChild::collect(int options) {
  int status = 0;
  if (status_ || waitpid(process_, &status, options) != process_) return;
  status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace ssdcosim
