#pragma once

#include <ssdcosim/firmware/hal/types.h>

#include <array>
#include <queue>
#include <utility>
#include <vector>

namespace ssdcosim {

/// What the flash controller has to do next, earliest first. One kernel event serves all of it.
class Agenda {
 public:
  /// `die_start` comes after all else of its time, so that it sees whole what was queued together.
  enum class Kind : std::uint8_t { job_ready, die_ready, bus_free, die_start };

  struct Item {
    Time time;
    /// Breaks ties, so that a run repeats exactly. Its low bits hold the rest.
    std::uint64_t order;

    Kind kind() const { return static_cast<Kind>(order >> subject_bits & 3); }
    /// A job's place in the ring.
    std::uint32_t subject() const { return order & ((1U << subject_bits) - 1); }
    std::uint32_t channel() const { return subject() >> way_bits; }
    std::uint32_t way() const { return subject() & ((1U << way_bits) - 1); }
    friend bool operator>(const Item& left, const Item& right) {
      return left.time > right.time || (left.time == right.time && left.order > right.order);
    }
  };

  bool empty() const { return first_ == end_; }
  /// `Time::max()` if it is empty.
  Time next_time() const { return near_[first_ % row_size].time; }

  /// These return the item's `order`, which no other has.
  std::uint64_t add(Time time, Kind kind, std::uint32_t way, std::uint32_t channel) {
    return add(time, kind, channel << way_bits | way);
  }
  std::uint64_t add(Time time, Kind kind, std::uint32_t subject) {
    const std::uint64_t last = kind == Kind::die_start ? std::uint64_t{1} << 63 : 0;
    const std::uint64_t order = last | (added_++ << (subject_bits + 3) >> 1) |
                                static_cast<std::uint64_t>(kind) << subject_bits | subject;
    insert({time, order});
    return order;
  }

  Item take() {
    const Item item = at(first_++);
    if (empty() && !far_.empty()) [[unlikely]]
      refill();
    return item;
  }

 private:
  static constexpr unsigned subject_bits = 21;
  static constexpr unsigned way_bits = 13;
  static constexpr std::uint32_t row_size = 128;
  static constexpr Item never{Time::max(), ~std::uint64_t{0}};

  Item& at(std::uint32_t index) { return near_[index % row_size]; }

  /// Makes room from the nearer end: a job is due soon, and a die's work ends after most else.
  void insert(const Item& item) {
    if (end_ - first_ == row_size - 1) [[unlikely]]
      spill();
    if (!far_.empty() && item > far_.top()) [[unlikely]] {
      put_far(item);
      return;
    }
    std::uint32_t hole = 0;
    if (at(first_ + (end_ - first_) / 2) > item) {
      for (hole = --first_; item > at(hole + 1); ++hole) at(hole) = at(hole + 1);
    } else {
      for (hole = end_++; at(hole - 1) > item; --hole) at(hole) = at(hole - 1);
      at(end_) = never;
    }
    at(hole) = item;
  }
  [[gnu::noinline]] void put_far(Item item) { far_.push(item); }
  [[gnu::noinline]] void spill() {
    while (end_ - first_ > row_size / 2) far_.push(std::exchange(at(--end_), never));
  }
  [[gnu::noinline]] void refill() {
    for (; !far_.empty() && end_ - first_ < row_size / 4; far_.pop()) at(end_++) = far_.top();
    at(end_) = never;
  }

  std::uint32_t first_ = 0;
  std::uint32_t end_ = 0;
  std::uint64_t added_ = 0;
  std::priority_queue<Item, std::vector<Item>, std::greater<>> far_;
  /// A short sorted row takes items faster than a heap. It is circular, and ends with `never`. All
  /// of `far_` is later.
  std::array<Item, row_size> near_{{never}};
};

}  // namespace ssdcosim
