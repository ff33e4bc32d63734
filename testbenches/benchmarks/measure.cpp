#include <ssdcosim/testbenches/benchmarks/measure.h>

#include <systemc>

#include <algorithm>
#include <array>
#include <chrono>
#include <deque>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace ssdcosim {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

class Ticker final : public sc_core::sc_module {
 public:
  Ticker(const sc_core::sc_module_name& name, std::uint64_t picoseconds, std::uint64_t& events)
      : sc_module(name), delay_(sc_core::sc_time::from_value(picoseconds)), events_(events) {
    SC_HAS_PROCESS(Ticker);
    SC_METHOD(tick);
    sensitive << event_;
  }

 private:
  void tick() {
    ++events_;
    event_.notify(delay_);
  }

  sc_core::sc_event event_;
  sc_core::sc_time delay_;
  std::uint64_t& events_;
};

Cost run_once(const std::vector<std::string>& command) {
  std::vector<char*> arguments(command.size() + 1);
  std::transform(command.begin(), command.end(), arguments.begin(),
                 [](const std::string& word) { return const_cast<char*>(word.c_str()); });
  const Clock::time_point start = Clock::now();
  const pid_t child = fork();
  if (child == 0) {
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
      dup2(open("/dev/null", O_RDWR), stream);
    execv(arguments[0], arguments.data());
    _exit(127);
  }
  int status = 0;
  rusage usage{};
  wait4(child, &status, 0, &usage);
  if (status != 0)
    throw std::runtime_error(command.front() + " failed, with the last argument " + command.back());
  return {seconds_since(start), static_cast<double>(usage.ru_maxrss) * 1024 / 1e6};
}

}  // namespace

double seconds_of(const std::function<void()>& work) {
  const Clock::time_point start = Clock::now();
  work();
  return seconds_since(start);
}

double kernel_event_seconds() {
  static std::uint64_t events = 0;
  static std::deque<Ticker> tickers;
  while (tickers.size() < 64)
    tickers.emplace_back(sc_core::sc_gen_unique_name("ticker"), 1000 + 37 * tickers.size(), events);
  std::array<double, 3> samples{};
  for (double& sample : samples) {
    events = 0;
    const Clock::time_point start = Clock::now();
    sc_core::sc_start(sc_core::sc_time(60, sc_core::SC_US));
    sample = seconds_since(start) / static_cast<double>(events);
  }
  std::sort(samples.begin(), samples.end());
  return samples[1];
}

Cost cost_of(const std::vector<std::string>& command) {
  std::array samples{run_once(command), run_once(command), run_once(command)};
  std::ranges::sort(samples, {}, &Cost::seconds);
  return samples[1];
}

Pair in_pairs(const std::vector<std::string>& first, const std::vector<std::string>& second) {
  std::array<Pair, 3> pairs{};
  for (Pair& pair : pairs) {
    pair.first = run_once(first);
    pair.ratio = pair.first.seconds / run_once(second).seconds;
  }
  std::ranges::sort(pairs, {}, &Pair::ratio);
  return pairs[1];
}

}  // namespace ssdcosim
