#pragma once

#include <ssdcosim/firmware/hal/types.h>

#include <algorithm>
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
      return left.time != right.time ? left.time > right.time : left.order > right.order;
    }
  };

  bool empty() const { return near_count_ == 0; }
  /// `Time::max()` if it is empty.
  Time next_time() const { return near_[near_count_].time; }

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
    const Item item = near_[near_count_];
    if (--near_count_ == 0 && !far_.empty()) [[unlikely]]
      refill();
    return item;
  }

 private:
  static constexpr unsigned subject_bits = 21;
  static constexpr unsigned way_bits = 10;
  static constexpr std::size_t most_near = 128;

  void insert(const Item& item) {
    if (near_count_ == most_near) [[unlikely]]
      spill();
    if (!far_.empty() && item > far_.top()) [[unlikely]] {
      put_far(item);
      return;
    }
    Item* hole = &near_[++near_count_];
    for (; hole[-1].time < item.time; --hole) *hole = hole[-1];
    for (; hole[-1].time == item.time && hole[-1].order < item.order; --hole) *hole = hole[-1];
    *hole = item;
  }
  [[gnu::noinline]] void put_far(Item item) { far_.push(item); }
  [[gnu::noinline]] void spill() {
    for (std::size_t index = 1; index <= most_near / 2; ++index)
      far_.push(std::exchange(near_[index], near_[index + most_near / 2]));
    near_count_ = most_near / 2;
  }
  [[gnu::noinline]] void refill() {
    near_count_ = std::min(far_.size(), most_near / 4);
    for (std::size_t index = near_count_; index > 0; --index, far_.pop()) near_[index] = far_.top();
  }

  std::size_t near_count_ = 0;
  std::uint64_t added_ = 0;
  /// Most items are due soon, and a short sorted row takes them faster than a heap. It runs from
  /// the latest to the earliest, after one that never comes. All of `far_` is later.
  std::priority_queue<Item, std::vector<Item>, std::greater<>> far_;
  std::array<Item, most_near + 1> near_{{{Time::max(), ~std::uint64_t{0}}}};
};

}  // namespace ssdcosim
