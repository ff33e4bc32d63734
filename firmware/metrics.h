#pragma once

#include <ssdcosim/firmware/hal/build.h>

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace ssdcosim {

/// The figures of a run, each under its dotted JSON path, in the order they were first set.
class Metrics {
 public:
  using Series = std::vector<double>;
  /// `std::monostate` is JSON's null: the figure has no value in this run.
  using Value = std::variant<std::monostate, bool, std::uint64_t, double, std::string, Series>;
  using Entry = std::pair<std::string, Value>;

  void set(std::string_view path, Value value);
  void set_count(std::string_view path, std::uint64_t count) { set(path, count); }
  void add(const Metrics& other, const std::string& prefix = "") {
    for (const auto& [path, value] : other.entries_) set(prefix + path, value);
  }
  /// Sets `part / whole`, or 0 if there is no whole.
  void set_ratio(std::string_view path, double part, double whole);

  /// Null if there is no such figure.
  const Value* find(std::string_view path) const;
  /// A count or a real number. Throws `std::out_of_range` for anything else.
  double number(std::string_view path) const;
  /// Empty for what is neither.
  static std::optional<double> number_in(const Value& value);
  const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
};

/// A count that the modelled CPU does not keep. Used as a plain number, it works as one.
struct UnkeptCount {
  UnkeptCount(std::uint64_t start = 0) : value(start) {}

  UnkeptCount& operator++() { return *this; }
  void operator++(int) {}
  template <class Number>
  UnkeptCount& operator+=(Number /*more*/) {
    return *this;
  }
  operator std::uint64_t&() const { return value; }

  mutable std::uint64_t value;
};

/// A count for the result, on which no decision rests.
using Counter = std::conditional_t<is_native_build, std::uint64_t, UnkeptCount>;

/// A figure over the requests of a run, in bounded memory: long runs are sampled more thinly.
class Timeline {
 public:
  /// Call it once for each request.
  void record(double value) {
    if (!is_native_build) return;
    if (requests_++ % stride_ == 0) sample(value);
    sum_ += value;
    last_ = value;
  }

  void report(Metrics& metrics, const std::string& path) const;

 private:
  void sample(double value);

  std::uint64_t requests_ = 0;
  std::uint64_t stride_ = 1;
  double sum_ = 0;
  double last_ = 0;
  Metrics::Series samples_;
};

/// Event counts and timelines that appear in the result under their path, and leave out
/// preconditioning and warm-up.
class Counters {
 public:
  /// The reference stays valid. Asking for a path again gives the same counter.
  Counter& operator[](std::string_view path);
  Timeline& timeline(std::string path);
  void reset();
  void report(Metrics& metrics) const;

 private:
  std::deque<std::pair<std::string, Counter>> counters_;
  std::deque<std::pair<std::string, Timeline>> timelines_;
};

}  // namespace ssdcosim
