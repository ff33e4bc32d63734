#pragma once

#include <ssdcosim/firmware/hal/descriptor.h>

#include <optional>

namespace ssdcosim {

/// A die's datasheet times.
struct NandTiming {
  /// Bits in a cell. Page p of a block is of type p modulo this, the lower page first.
  std::uint32_t page_types = 1;
  std::array<Time, 3> read{};
  std::array<Time, 3> program{};
  Time erase{};
  /// From a command to the start of the die's work.
  Time t_wb{};
  /// Between the planes of a multi-plane command.
  Time t_dbsy{};
  /// Moving a page between the two registers: tRCBSY, and tCBSY on an idle array.
  Time t_cache_read{};
  Time t_cache_program{};
  Time t_program_suspend{};
  Time t_erase_suspend{};
  /// Each array time is drawn uniformly from within this share of its value.
  double variation = 0;
  /// One program, of the times above, takes all the pages of a word line.
  bool programs_word_lines = false;
  /// A plane can take a read, or send its data, while others read.
  bool independent_planes = false;
  /// For programs, in place of `variation`.
  std::optional<double> program_variation{};
  /// Of the fourth type of page, which only QLC has.
  Time read_top{};
  Time program_top{};
  /// Of a block that is used in SLC mode.
  OperationTimes slc{};

  Time read_time(std::uint32_t type) const { return type < read.size() ? read[type] : read_top; }
  Time program_time(std::uint32_t type) const {
    return type < program.size() ? program[type] : program_top;
  }

  std::uint32_t type_of(std::uint32_t page) const {
    // A constant divides faster.
    return page_types == 3 ? page % 3 : page & (page_types - 1);
  }
  /// For one page, over the page types.
  OperationTimes mean() const {
    OperationTimes sum;
    for (std::uint32_t type = 0; type < page_types; ++type)
      sum += {read_time(type), program_time(type), {}};
    return {sum.read / page_types,
            sum.program / page_types / (programs_word_lines ? page_types : 1), erase};
  }
};

}  // namespace ssdcosim
