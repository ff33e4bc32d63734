#pragma once

#include <ssdcosim/firmware/hal/descriptor.h>
#include <ssdcosim/firmware/metrics.h>

namespace ssdcosim {

/// The first four are what a merge does. The last two only refine its cost.
enum class MergeKind : std::uint8_t {
  switched,
  partial,
  full,
  optimized,
  padded_switch,
  buffer_aware,
  count
};

constexpr EnumArray<MergeKind, std::string_view> merge_names{
    {"switch", "partial", "full", "optimized", "padded_switch", "buffer_aware"}};

/// Counts merges and their flash operations by kind. All ledgers on the same counters are one.
class MergeLedger {
 public:
  explicit MergeLedger(Counters& counters);

  void count(MergeKind kind, MergeKind costed_as) {
    ++*accounts_[kind].done;
    ++*accounts_[costed_as].costed;
  }
  void charge(MergeKind kind, const OperationCounts& work);

  /// Adds each kind's cost in time.
  void report(Metrics& metrics, const OperationTimes& times) const;

 private:
  struct Account {
    Counter* done;
    Counter* costed;
    PerOperation<Counter*> work;
  };

  EnumArray<MergeKind, Account> accounts_;
};

}  // namespace ssdcosim
