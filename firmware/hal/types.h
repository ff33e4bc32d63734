#pragma once

#include <array>
#include <bit>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace ssdcosim {

/// A number in one address space. A default-constructed one points nowhere.
template <class Space, class Number>
struct Id {
  static constexpr Number nowhere = std::numeric_limits<Number>::max();
  Number value = nowhere;

  constexpr Id() = default;
  constexpr explicit Id(Number number) : value(number) {}

  constexpr bool valid() const { return value != nowhere; }
  constexpr Id operator+(Number offset) const { return Id(value + offset); }
  constexpr Number operator-(Id base) const { return value - base.value; }
  friend constexpr bool operator==(Id, Id) = default;
  friend constexpr bool operator<(Id left, Id right) { return left.value < right.value; }
  friend constexpr std::size_t hash_value(Id id) { return id.value; }
};

using Sector = Id<struct SectorSpace, std::uint64_t>;
using LogicalPage = Id<struct LogicalPageSpace, std::uint32_t>;
using LogicalBlock = Id<struct LogicalBlockSpace, std::uint32_t>;
using PhysicalBlock = Id<struct PhysicalBlockSpace, std::uint32_t>;
/// A piece of DRAM that holds one page, or one mapping unit if that is smaller.
using Frame = Id<struct FrameSpace, std::uint32_t>;

struct PhysicalPage {
  PhysicalBlock block;
  std::uint32_t page = 0;
};

struct Cycles {
  std::uint64_t count = 0;
};

using Time = std::chrono::duration<std::int64_t, std::pico>;

constexpr double microseconds(Time time) { return static_cast<double>(time.count()) / 1e6; }
constexpr double seconds(Time time) { return static_cast<double>(time.count()) / 1e12; }
constexpr Time from_seconds(double value) {
  return std::chrono::round<Time>(std::chrono::duration<double>(value));
}

constexpr std::uint32_t sector_size = 512;

/// Bit i stands for sector i of a page, which limits a page to 32 KiB.
using SectorMask = std::uint64_t;

constexpr SectorMask sector_range(std::uint32_t first, std::uint32_t count) {
  return (count >= 64 ? ~SectorMask{0} : (SectorMask{1} << count) - 1) << first;
}

/// Calls `visit(first, count)` for each run of adjacent sectors.
template <class Visitor>
constexpr void for_each_run(SectorMask sectors, Visitor&& visit) {
  while (sectors != 0) {
    const auto first = static_cast<std::uint32_t>(std::countr_zero(sectors));
    const auto count = static_cast<std::uint32_t>(std::countr_one(sectors >> first));
    visit(first, count);
    sectors &= ~sector_range(first, count);
  }
}

constexpr std::uint64_t divide_up(std::uint64_t amount, std::uint64_t unit) {
  return (amount + unit - 1) / unit;
}

/// A fixed-size array indexed by an enumeration that ends in `count`.
template <class Enum, class Value>
struct EnumArray {
  std::array<Value, static_cast<std::size_t>(Enum::count)> values{};

  constexpr Value& operator[](Enum index) { return values[static_cast<std::size_t>(index)]; }
  constexpr const Value& operator[](Enum index) const {
    return values[static_cast<std::size_t>(index)];
  }
};

}  // namespace ssdcosim
