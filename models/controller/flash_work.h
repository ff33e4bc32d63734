#pragma once

#include <ssdcosim/firmware/hal/descriptor.h>

namespace ssdcosim {

/// What flash operations took from dies and buses. A copyback is a read and a program.
struct FlashWork {
  OperationCounts counts;
  /// Each plane's own time, though planes can work at once.
  OperationTimes array;
  Time bus{};
  /// The parts of `counts` and `array` that were in SLC mode.
  OperationCounts slc_counts{};
  OperationTimes slc_array{};

  FlashWork& operator+=(const FlashWork& other) {
    counts += other.counts;
    array += other.array;
    bus += other.bus;
    slc_counts += other.slc_counts;
    slc_array += other.slc_array;
    return *this;
  }
};

/// The finished flash operations.
struct FlashService {
  EnumArray<Cause, FlashWork> by_cause;
  /// The sums of their times from command to done, without queueing.
  OperationTimes times;
  /// Operations that took part in such commands.
  std::uint64_t multi_plane = 0;
  std::uint64_t cache_reads = 0;
  std::uint64_t cache_programs = 0;
  std::uint64_t copybacks = 0;
  std::uint64_t suspends = 0;
  std::uint64_t polls = 0;
  /// Reads that found their page in the die's register, and those that began beside another
  /// plane's.
  std::uint64_t shared_reads = 0;
  std::uint64_t overlapped_reads = 0;
  /// Summed over the dies: the time in which they had a command, on the bus or in the array.
  Time dies_engaged{};
  /// Summed over the channels' ECC engines.
  Time in_ecc{};

  FlashWork total() const {
    FlashWork sum;
    for (const FlashWork& work : by_cause.values) sum += work;
    return sum;
  }
};

/// One finished operation.
struct FlashOperation {
  Descriptor descriptor;
  Time posted;
  /// When it had nothing left to wait for but its die.
  Time ready;
  Time started;
  Time done;
  FlashWork work;
};

}  // namespace ssdcosim
