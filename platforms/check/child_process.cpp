#include <ssdcosim/firmware/settings.h>
#include <ssdcosim/platforms/check/child_process.h>
#include <ssdcosim/platforms/results/json.h>
#include <ssdcosim/traces/text/input_file.h>

#include <csignal>
#include <cstdio>
#include <cstring>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace ssdcosim {
namespace {

constexpr int refused = 2;

int answer_in(std::FILE* file, const std::function<Metrics()>& function, TimeLimit limit) {
  constexpr rlimit cpu_seconds{120, 130};
  if (limit == TimeLimit::short_run) setrlimit(RLIMIT_CPU, &cpu_seconds);
  int status = 0;
  try {
    std::fputs(to_json(function()).c_str(), file);
  } catch (const std::exception& error) {
    std::fputs(error.what(), file);
    status = dynamic_cast<const ConfigError*>(&error) != nullptr ? refused : 1;
  }
  std::fflush(file);
  return status;
}

}  // namespace

Metrics in_child_process(const std::function<Metrics()>& function, TimeLimit limit) {
  const traces::FileHandle file = traces::temporary_file();
  std::fflush(nullptr);
  const pid_t child = file ? fork() : -1;
  if (child < 0)
    throw std::runtime_error(std::string("cannot start a process: ") + std::strerror(errno));
  if (child == 0) _exit(answer_in(file.get(), function, limit));
  int status = 0;
  waitpid(child, &status, 0);
  if (WIFSIGNALED(status))
    throw std::runtime_error(WTERMSIG(status) == SIGXCPU ? "the simulation hangs"
                                                         : std::string("the simulation crashed: ") +
                                                               strsignal(WTERMSIG(status)));

  std::fseek(file.get(), 0, SEEK_END);
  std::string answer(static_cast<std::size_t>(std::ftell(file.get())), '\0');
  std::rewind(file.get());
  answer.resize(std::fread(answer.data(), 1, answer.size(), file.get()));
  if (WEXITSTATUS(status) == refused) throw ConfigError(answer);
  if (status != 0)
    throw std::runtime_error(answer.empty() ? "the simulation ended without an answer" : answer);
  return from_json(answer);
}

}  // namespace ssdcosim
