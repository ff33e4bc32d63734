#pragma once

#include <ssdcosim/models/cpu/arm/board_memory.h>
#include <ssdcosim/models/cpu/arm/meter.h>
#include <ssdcosim/models/cpu/arm/unicorn.h>

#include <boost/unordered/unordered_flat_map.hpp>

#include <stdexcept>

namespace ssdcosim {

/// The firmware has crashed, run out of memory or hung on the instruction-set model.
class FirmwareFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What the core's registers belong to. No call may throw.
class Peripherals {
 public:
  virtual ~Peripherals() = default;

  virtual std::uint32_t read(board::Register which) = 0;
  virtual void write(board::Register which, std::uint32_t value) = 0;
};

/// Executes the firmware's ARM program, and tells a meter. See docs/instructions.md.
class ArmCore final : private Unicorn::Observer {
 public:
  /// Without a meter it runs as fast as Unicorn can, and has no watchdog.
  ArmCore(const ArmProgram& program, const CoreParameters& parameters, Meter* meter,
          Peripherals& peripherals);

  BoardMemory& memory() { return memory_; }
  const BoardMemory& memory() const { return memory_; }
  /// Loads the program anew, to start from its beginning.
  void reset();
  /// Goes on from what the program has left in the memory as a Linux process.
  void adopt_snapshot();

  /// Gives the watchdog so many times its usual patience.
  void feed_watchdog(std::uint64_t times = 1) { patience_ = parameters_.watchdog * times; }
  /// Runs until the firmware sleeps. Throws `FirmwareFault`.
  void run();
  /// The firmware's function that threw the last exception.
  std::string thrower() const { return program_.functions()[thrower_].name(); }

 private:
  struct Run {
    std::uint16_t bytes = 0;
    std::uint16_t instructions = 0;
    std::uint16_t function = 0;
    bool is_library = false;
  };
  /// What ran after the watchdog's patience had ended.
  struct Hang {
    std::vector<bool> was_entered;
    std::vector<std::uint64_t> last_seen;
    std::uint64_t runs = 0;
  };

  void on_translated(std::uint32_t address, std::uint32_t bytes,
                     std::uint32_t instructions) override;
  void on_run(std::uint32_t address, std::uint32_t bytes) override;
  void on_access(std::uint32_t address, std::uint32_t bytes, Access direction) override {
    meter_->access(address, bytes, direction);
  }
  std::uint32_t on_register_read(std::uint32_t offset) override {
    return peripherals_.read(static_cast<board::Register>(offset));
  }
  void on_register_write(std::uint32_t offset, std::uint32_t value) override {
    peripherals_.write(static_cast<board::Register>(offset), value);
  }
  void on_system_call() override;

  [[gnu::noinline]] void watch_hang(std::uint32_t address, std::size_t function);
  std::string describe_hang() const;

  const ArmProgram& program_;
  CoreParameters parameters_;
  Meter* meter_;
  Peripherals& peripherals_;
  BoardMemory memory_;
  Unicorn unicorn_;
  /// By address and length.
  boost::unordered_flat_map<std::uint64_t, Run> runs_;
  /// The one that last started at each half word of the code.
  std::vector<Run> last_runs_;
  std::uint32_t program_break_ = 0;
  std::uint64_t patience_ = 0;
  Hang hang_;
  bool has_hung_ = false;
  bool has_exited_ = false;
  /// The last function that ran and is not a library's.
  std::size_t running_ = 0;
  std::uint32_t throw_address_;
  std::size_t thrower_ = 0;
};

}  // namespace ssdcosim
