#include <ssdcosim/firmware/hal/board.h>
#include <ssdcosim/models/cpu/arm/meter.h>

#include <cmath>

namespace ssdcosim {
namespace {

/// The data TCM holds so much of the stack at most, and the start of the heap after that.
constexpr std::uint32_t most_stack_in_tcm = 4096;

}  // namespace

Meter::Meter(const ArmProgram& program, const CoreParameters& parameters)
    : parameters_(parameters),
      line_bits_(std::countr_zero(parameters.line)),
      code_address_(program.code().address),
      dtcm_address_(board::heap_address - std::min(most_stack_in_tcm, parameters.dtcm / 2)),
      icache_(parameters.icache / parameters.line, parameters.ways),
      dcache_(parameters.dcache / parameters.line, parameters.ways),
      profile_(program.functions().size()),
      running_(profile_.data()),
      lowest_stack_(board::heap_address) {
  for (const ArmProgram::Function& function : program.functions()) {
    const Charge own = function.is_simulators() ? Charge::never : Charge::always;
    charges_.push_back(function.is_library() ? Charge::as_its_caller : own);
  }
}

void Meter::execute(std::uint32_t address, std::uint32_t bytes, std::uint32_t instructions,
                    std::size_t function) {
  if (charges_[function] != Charge::as_its_caller)
    is_charged_ = is_on_ && charges_[function] == Charge::always;
  if (!is_charged_) return;
  running_ = &profile_[function];
  const std::uint32_t last = (address + bytes - 1) >> line_bits_;
  for (std::uint32_t line = address >> line_bits_; line <= last; ++line) {
    const bool is_at_hand = std::exchange(last_fetch_, line) == line ||
                            (line << line_bits_) - code_address_ < parameters_.itcm;
    if (is_at_hand || !icache_.access(line, false)) continue;
    ++running_->icache_misses;
    owe(Debt::Kind::read, line);
  }
  running_->instructions += instructions;
  instructions_ += instructions;
}

void Meter::access(std::uint32_t address, std::uint32_t bytes, Access direction) {
  if (!is_charged_) return;
  if (address >= board::stack_address) lowest_stack_ = std::min(lowest_stack_, address);
  if (address >= board::shared_address || address - dtcm_address_ < parameters_.dtcm ||
      address - code_address_ < parameters_.itcm)
    return;
  ++data_accesses_;
  const bool writes = direction == Access::write;
  const std::uint32_t last = (address + bytes - 1) >> line_bits_;
  for (std::uint32_t line = address >> line_bits_; line <= last; ++line) {
    const std::optional<Cache::Miss> miss = dcache_.access(line, writes);
    if (!miss) continue;
    ++running_->dcache_misses;
    if (miss->written_back) {
      ++write_backs_;
      owe(Debt::Kind::write, *miss->written_back);
    }
    owe(writes && parameters_.dcache == 0 ? Debt::Kind::write : Debt::Kind::read, line);
  }
}

Cycles Meter::spend_stretch(Backend& backend) {
  for (;;) {
    const Debt debt = debts_.front();
    debts_.pop_front();
    if (debt.kind == Debt::Kind::mark) return debt.before;
    const std::uint64_t address = first_table_address + (std::uint64_t{debt.line} << line_bits_);
    for (std::uint32_t offset = 0; offset < parameters_.line; offset += parameters_.burst) {
      ++dram_accesses_;
      backend.access(offset == 0 ? debt.before : Cycles(), address + offset,
                     debt.kind == Debt::Kind::read ? Access::read : Access::write);
    }
  }
}

void Meter::lose_power() {
  icache_.clear();
  dcache_.clear();
  last_fetch_ = 0;
  owe(Debt::Kind::mark);
  debts_.clear();
}

void Meter::reset_counts() {
  std::ranges::fill(profile_, CodeCost());
  instructions_ = cycles_ = data_accesses_ = write_backs_ = dram_accesses_ = 0;
  lowest_stack_ = board::heap_address;
}

std::uint32_t Meter::peak_stack_bytes() const { return board::heap_address - lowest_stack_; }

void Meter::owe(Debt::Kind kind, std::uint32_t line) {
  const auto due = static_cast<std::uint64_t>(
      std::llrint(static_cast<double>(instructions_) * parameters_.cycles_per_instruction));
  debts_.push_back({{due - std::exchange(cycles_, due)}, line, kind});
}

}  // namespace ssdcosim
