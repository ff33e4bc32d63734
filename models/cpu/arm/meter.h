#pragma once

#include <ssdcosim/firmware/hal/backend.h>
#include <ssdcosim/models/cpu/arm/arm_program.h>
#include <ssdcosim/models/cpu/arm/cache.h>
#include <ssdcosim/models/fifo.h>

namespace ssdcosim {

/// Sizes are in bytes.
struct CoreParameters {
  double cycles_per_instruction = 1;
  std::uint32_t icache = 0;
  std::uint32_t dcache = 0;
  std::uint32_t itcm = 0;
  std::uint32_t dtcm = 0;
  std::uint32_t line = 32;
  std::uint32_t ways = 4;
  /// Of the DRAM.
  std::uint32_t burst = 32;
  std::uint32_t heap = 0;
  /// The most instructions that one piece of work may take.
  std::uint64_t watchdog = 0;
};

struct CodeCost {
  std::uint64_t instructions = 0;
  std::uint64_t icache_misses = 0;
  std::uint64_t dcache_misses = 0;
};

/// Works out what the executed code costs: its cycles, and the DRAM accesses of its caches. The
/// code runs ahead of simulated time, so the meter keeps these until they are spent on a backend.
class Meter {
 public:
  Meter(const ArmProgram& program, const CoreParameters& parameters);

  /// The core is about to execute a straight run of instructions in that function.
  void execute(std::uint32_t address, std::uint32_t bytes, std::uint32_t instructions,
               std::size_t function);
  void access(std::uint32_t address, std::uint32_t bytes, Access direction);
  /// While it is off, nothing costs anything, and there are no stretches.
  void set_charging(bool is_on) { is_charged_ = is_on_ = is_on; }
  /// Ends a stretch of work, such as that which leads to a descriptor.
  void mark() {
    if (is_on_) owe(Debt::Kind::mark);
  }
  /// Spends the oldest stretch on the backend, but for its last cycles, which it returns.
  Cycles spend_stretch(Backend& backend);

  /// Empties the caches, and forgets what has not been spent.
  void lose_power();
  void reset_counts();

  /// By the index of the function.
  const std::vector<CodeCost>& profile() const { return profile_; }
  std::uint64_t instructions() const { return instructions_; }
  std::uint64_t cycles() const { return cycles_; }
  std::uint64_t data_accesses() const { return data_accesses_; }
  std::uint64_t write_backs() const { return write_backs_; }
  /// The bursts that have been spent.
  std::uint64_t dram_accesses() const { return dram_accesses_; }
  std::uint32_t peak_stack_bytes() const;

 private:
  enum class Charge : std::uint8_t { always, never, as_its_caller };
  struct Debt {
    enum class Kind : std::uint8_t { mark, read, write };

    Cycles before;
    std::uint32_t line;
    Kind kind;
  };

  void owe(Debt::Kind kind, std::uint32_t line = 0);

  CoreParameters parameters_;
  int line_bits_;
  std::uint32_t code_address_;
  std::uint32_t dtcm_address_;
  Cache icache_;
  Cache dcache_;
  std::vector<Charge> charges_;
  bool is_on_ = true;
  bool is_charged_ = true;
  std::uint32_t last_fetch_ = 0;
  std::vector<CodeCost> profile_;
  CodeCost* running_;
  Fifo<Debt> debts_;
  std::uint64_t instructions_ = 0;
  /// Those that have gone into debts.
  std::uint64_t cycles_ = 0;
  std::uint64_t data_accesses_ = 0;
  std::uint64_t write_backs_ = 0;
  std::uint64_t dram_accesses_ = 0;
  std::uint32_t lowest_stack_;
};

}  // namespace ssdcosim
