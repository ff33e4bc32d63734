#pragma once

#include <ssdcosim/firmware/hal/hal.h>
#include <ssdcosim/firmware/recovery/recovery_plan.h>
#include <ssdcosim/models/cpu/arm/arm_core.h>
#include <ssdcosim/platforms/config/config.h>

namespace ssdcosim {

/// The firmware as ARM code, from the hardware's side of its registers and rings. Each call runs it
/// until it sleeps again, and can throw `FirmwareFault` or `ConfigError`.
class ArmFirmware final : private Peripherals {
 public:
  /// Unless it `is_metered`, it has no costs and only serves as a benchmark's yardstick.
  ArmFirmware(std::string_view program, const CoreParameters& core, const Config& config,
              bool is_metered = true);

  /// Starts a blank firmware for the drive that the HAL is of.
  void boot(const Hal& hal, DriveUse use);
  /// In place of `Interrupt::precondition`, starts it again and preconditions it under QEMU.
  void precondition_quickly();

  void raise(board::Interrupt interrupt);
  void submit(const HostCommand& command);
  /// `recoveries` is how many there have been before.
  void recover(std::span<const KeptSector> kept, std::uint64_t recoveries);

  board::Sleep sleep() const { return sleep_; }
  /// Null if the ring is empty.
  const board::RingEntry* oldest_descriptor() const;
  /// Frees its slot, and wakes a firmware that waits for the ring once that is empty.
  void take_descriptor();
  /// Wakes a firmware that is draining, with what its reads of spare areas have found.
  void end_drain(std::span<const SpareArea* const> found);

  const ArmProgram& program() const { return program_; }
  const CoreParameters& core() const { return parameters_; }
  /// It has a stretch for each descriptor, and for each sleep but those for the ring.
  Meter& meter() { return meter_; }
  const Meter& meter() const { return meter_; }
  std::uint32_t peak_heap_bytes() const;

 private:
  std::uint32_t read(board::Register which) override;
  void write(board::Register which, std::uint32_t value) override;
  void fetch(board::Fetch what);
  void reset();
  void run();
  [[noreturn]] void fail(board::Sleep failure, const std::string& place) const;

  ArmProgram program_;
  CoreParameters parameters_;
  const Config& config_;
  Meter meter_;
  bool is_metered_;
  ArmCore core_;
  board::Straps straps_{};
  std::uint32_t earlier_heap_top_ = board::heap_address;
  board::Interrupt interrupt_ = board::Interrupt::none;
  board::Sleep sleep_ = board::Sleep::awake;
  std::uint32_t command_tail_ = 0;
  std::uint32_t descriptor_tail_ = 0;
  std::uint32_t descriptor_head_ = 0;
  std::span<const SpareArea* const> spare_areas_;
  std::span<const KeptSector> kept_;
  std::uint64_t recoveries_ = 0;
};

}  // namespace ssdcosim
