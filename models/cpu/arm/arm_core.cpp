#include <ssdcosim/models/cpu/arm/arm_core.h>

#include <fmt/core.h>

#include <cerrno>
#include <elf.h>

namespace ssdcosim {
namespace {

constexpr std::uint32_t arm_page = 4096;
/// A hang is watched for so many runs of instructions, to find the function that has its loop.
constexpr std::uint64_t runs_to_find_loop = 1'000'000;

/// The few that the C library needs, by Linux's numbers for ARM.
enum class LinuxCall : std::uint32_t {
  exit = 1,
  brk = 45,
  mmap = 192,
  exit_group = 248,
  tgkill = 268,
  set_tls = 0xf0005
};

std::uint32_t page_start(std::uint32_t address) { return address / arm_page * arm_page; }

std::uint64_t run_key(std::uint32_t address, std::uint32_t bytes) {
  return std::uint64_t{address} << 32 | bytes;
}

}  // namespace

ArmCore::ArmCore(const ArmProgram& program, const CoreParameters& parameters, Meter* meter,
                 Peripherals& peripherals)
    : program_(program),
      parameters_(parameters),
      meter_(meter),
      peripherals_(peripherals),
      unicorn_(*this, meter != nullptr),
      last_runs_(program.data().address / 2),
      throw_address_(program.functions()[program.index_of("__cxa_throw")].address) {
  const auto map = [&](std::uint32_t first, std::uint32_t end, bool is_code = false) {
    unicorn_.map(first, end, memory_.at(first), is_code);
  };
  map(program.code().address, page_start(program.data().address), true);
  map(page_start(program.data().address), board::program_end);
  map(board::stack_address, page_start(board::heap_address + parameters.heap + arm_page - 1));
  map(board::shared_address, board::mailbox_end);
  unicorn_.map_registers(board::registers_address, board::registers_end);
  std::ranges::copy(program.code().bytes, memory_.at(program.code().address));
}

void ArmCore::reset() {
  const ArmProgram::Segment& data = program_.data();
  memory_.clear(data.address);
  std::ranges::copy(data.bytes, memory_.at(data.address));
  program_break_ = data.address + data.size;
  // As Linux starts a process: one argument, no environment, and a few facts.
  constexpr std::uint32_t zeros = board::heap_address - 32;
  constexpr std::uint32_t has_floating_point = 1 << 6;
  const auto [headers, header_count] = program_.headers();
  const std::array<std::uint32_t, 16> start{1,         zeros,
                                            0,         0,
                                            AT_PHDR,   headers,
                                            AT_PHNUM,  header_count,
                                            AT_PAGESZ, arm_page,
                                            AT_RANDOM, zeros,
                                            AT_HWCAP,  has_floating_point,
                                            AT_NULL,   0};
  std::memcpy(memory_.at(zeros - sizeof start), start.data(), sizeof start);
  unicorn_.set(Unicorn::Register::stack, zeros - sizeof start);
  unicorn_.set(Unicorn::Register::program_counter, program_.entry());
}

void ArmCore::adopt_snapshot() {
  const board::Shared& shared = memory_.shared();
  const std::uint32_t data = program_.data().address;
  if (shared.data_end > board::program_end)
    throw std::runtime_error("QEMU has put the firmware's static data in an unexpected place");
  std::memcpy(memory_.at(data), memory_.at(board::mailbox_address), shared.data_end - data);
  unicorn_.set(Unicorn::Register::thread, shared.thread_pointer);
  unicorn_.set(Unicorn::Register::stack, board::heap_address);
  unicorn_.set(Unicorn::Register::program_counter,
               program_.functions()[program_.index_of("serve_interrupts")].address | 1);
}

void ArmCore::run() {
  std::string fault = unicorn_.run();
  if (has_hung_) throw FirmwareFault(describe_hang());
  if (has_exited_) fault = "aborted";
  if (fault.empty()) return;
  if (unicorn_.get(Unicorn::Register::stack) < board::stack_address + arm_page)
    fault = "overflowed its stack";
  throw FirmwareFault(
      fmt::format("the firmware {}, in {}", fault, program_.functions()[running_].name()));
}

void ArmCore::on_translated(std::uint32_t address, std::uint32_t bytes,
                            std::uint32_t instructions) {
  const std::size_t function = program_.index_at(address);
  runs_[run_key(address, bytes)] = {
      static_cast<std::uint16_t>(bytes), static_cast<std::uint16_t>(instructions),
      static_cast<std::uint16_t>(function), program_.functions()[function].is_library()};
}

void ArmCore::on_run(std::uint32_t address, std::uint32_t bytes) {
  if (address / 2 >= last_runs_.size()) return;
  Run& run = last_runs_[address / 2];
  if (run.bytes != bytes) [[unlikely]]
    run = runs_[run_key(address, bytes)];
  if (!run.is_library) running_ = run.function;
  if (address == throw_address_) thrower_ = running_;
  meter_->execute(address, bytes, run.instructions, run.function);
  if (patience_ >= run.instructions) [[likely]] {
    patience_ -= run.instructions;
  } else {
    watch_hang(address, run.function);
  }
}

void ArmCore::on_system_call() {
  const std::uint32_t argument = unicorn_.get(Unicorn::Register::r0);
  auto answer = static_cast<std::uint32_t>(-ENOSYS);
  switch (static_cast<LinuxCall>(unicorn_.get(Unicorn::Register::r7))) {
    case LinuxCall::brk:
      if (argument > program_break_ && argument <= board::program_end) program_break_ = argument;
      answer = program_break_;
      break;
    case LinuxCall::mmap:
      answer = argument == board::stack_address ? argument : static_cast<std::uint32_t>(-ENOMEM);
      break;
    case LinuxCall::set_tls:
      unicorn_.set(Unicorn::Register::thread, argument);
      answer = 0;
      break;
    case LinuxCall::exit:
    case LinuxCall::exit_group:
    case LinuxCall::tgkill:
      has_exited_ = true;
      unicorn_.stop();
  }
  unicorn_.set(Unicorn::Register::r0, answer);
}

void ArmCore::watch_hang(std::uint32_t address, std::size_t function) {
  const std::size_t functions = program_.functions().size();
  // With any patience left, it was fed since the last time.
  if (std::exchange(patience_, 0) > 0 || hang_.runs == 0)
    hang_ = {std::vector<bool>(functions), std::vector<std::uint64_t>(functions)};
  hang_.last_seen[function] = ++hang_.runs;
  if (address == program_.functions()[function].address) hang_.was_entered[function] = true;
  if (hang_.runs < runs_to_find_loop) return;
  has_hung_ = true;
  unicorn_.stop();
}

// The loop is in the function that ran without being called again.
std::string ArmCore::describe_hang() const {
  std::size_t looping = running_;
  std::uint64_t latest = 0;
  for (std::size_t function = 0; function < hang_.last_seen.size(); ++function) {
    if (hang_.was_entered[function] || hang_.last_seen[function] <= latest ||
        program_.functions()[function].is_library())
      continue;
    latest = hang_.last_seen[function];
    looping = function;
  }
  const std::string callee =
      looping == running_ ? "" : ", which last called " + program_.functions()[running_].name();
  return fmt::format(
      "the firmware does not return from {}{}; if it does need over {} instructions at a time, "
      "raise cpu.watchdog",
      program_.functions()[looping].name(), callee, parameters_.watchdog);
}

}  // namespace ssdcosim
