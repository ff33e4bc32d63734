#pragma once

#include <ssdcosim/firmware/hal/descriptor.h>

namespace ssdcosim {

enum class Access : std::uint8_t { read, write };

/// Tables lie above any address that a frame can have.
constexpr std::uint64_t first_table_address = std::uint64_t{1} << 48;

/// The machine under the firmware: the SystemC CPU, or the functional backend. Each call first
/// spends `work`, the cycles that the firmware used since the call before.
class Backend {
 public:
  virtual ~Backend() = default;

  virtual Ticket post(Cycles work, const Descriptor& descriptor) = 0;
  /// A load or store of one table entry in DRAM.
  virtual void access(Cycles work, std::uint64_t address, Access direction) = 0;
  /// Only spends it.
  virtual void execute(Cycles /*work*/) {}
  /// Returns when all that was posted is done.
  virtual void drain(Cycles /*work*/) {}
};

/// The firmware as the CPU sees it.
class Program {
 public:
  virtual ~Program() = default;

  /// Makes every decision for the command and posts its descriptors, the completion last.
  virtual void handle(HostCommand& command) = 0;
  /// The command will come soon. This may speed the simulator up, and must change nothing else.
  virtual void expect(const HostCommand& /*command*/) const {}
  virtual bool has_idle_work() const = 0;
  /// Does one piece of it. Called only while the host is silent and the hardware has drained.
  virtual void do_idle_work() = 0;
  /// The first call after a power loss.
  virtual void recover() {}
  /// The power is going: posts whatever makes the completed writes durable.
  virtual void shut_down() {}
};

}  // namespace ssdcosim
