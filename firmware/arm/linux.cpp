#include <ssdcosim/firmware/arm/linux.h>
#include <ssdcosim/firmware/arm/port.h>

#include <algorithm>
#include <csignal>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>
#include <utility>

namespace ssdcosim::board {
namespace {

constexpr time_t patience_seconds = 30;

volatile std::sig_atomic_t has_progressed = 0;

void on_failure(int signal, siginfo_t* /*details*/, void* context) {
  if (signal == SIGVTALRM && has_progressed != 0) {
    has_progressed = 0;
    return;
  }
  const mcontext_t& registers = static_cast<ucontext_t*>(context)->uc_mcontext;
  shared().failed_at = {registers.arm_pc, registers.arm_lr};
  _exit(signal);
}

}  // namespace

void watch_for_failures() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  struct sigaction action {};
  action.sa_sigaction = on_failure;
  action.sa_flags = SA_SIGINFO;
  for (const int signal : {SIGSEGV, SIGBUS, SIGILL, SIGABRT, SIGVTALRM})
    sigaction(signal, &action, nullptr);
  const itimerval timer{{patience_seconds, 0}, {patience_seconds, 0}};
  setitimer(ITIMER_VIRTUAL, &timer, nullptr);
}

void note_progress() { has_progressed = 1; }

void leave_snapshot() {
  Shared& state = shared();
  state.data_end = static_cast<std::uint32_t>(syscall(SYS_brk, 0));
  state.thread_pointer = reinterpret_cast<std::uintptr_t>(__builtin_thread_pointer());
  std::memcpy(at<Byte>(mailbox_address), at<Byte>(state.straps.data_address),
              state.data_end - state.straps.data_address);
  _exit(0);
}

}  // namespace ssdcosim::board

/// The linker gives this to `malloc` in place of `sbrk`, so that the heap has its fixed address.
/// The C library calls it before `main`, and the model takes the mapping as done.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): the linker's name
extern "C" void* __wrap___sbrk(std::intptr_t increment) {
  using namespace ssdcosim::board;
  static std::uint32_t top = 0;
  if (top == 0) {
    if (mmap(at<void>(stack_address), registers_end - stack_address, PROT_READ | PROT_WRITE,
             MAP_SHARED | MAP_FIXED | MAP_NORESERVE, memory_file, 0) == MAP_FAILED)
      _exit(SIGKILL);
    top = heap_address;
  }
  const std::int64_t wanted = std::int64_t{top} + increment;
  if (wanted > shared().straps.heap_limit) return MAP_FAILED;
  const std::uint32_t old = std::exchange(top, static_cast<std::uint32_t>(wanted));
  shared().heap_top = std::max(shared().heap_top, top);
  return at<void>(old);
}
