#include <ssdcosim/firmware/ftl/merge_ledger.h>

#include <fmt/core.h>

namespace ssdcosim {
MergeLedger::MergeLedger(Counters& counters) {
  for (std::size_t kind = 0; kind < accounts_.values.size(); ++kind) {
    const std::string_view name = merge_names.values[kind];
    const auto work = [&](std::string_view operation) {
      return &counters[fmt::format("ftl.merge_cost.{}.{}", name, operation)];
    };
    const bool is_refinement = kind > static_cast<std::size_t>(MergeKind::optimized);
    accounts_.values[kind] = {
        is_refinement ? nullptr : &counters[fmt::format("ftl.merges.{}", name)],
        work("merges"),
        {work("reads"), work("programs"), work("erases")}};
  }
}

void MergeLedger::charge(MergeKind kind, const OperationCounts& work) {
  *accounts_[kind].work.read += work.read;
  *accounts_[kind].work.program += work.program;
  *accounts_[kind].work.erase += work.erase;
}

void MergeLedger::report(Metrics& metrics, const OperationTimes& times) const {
  for (std::size_t kind = 0; kind < accounts_.values.size(); ++kind) {
    const PerOperation<Counter*>& work = accounts_.values[kind].work;
    metrics.set(fmt::format("ftl.merge_cost.{}.time_us", merge_names.values[kind]),
                microseconds(total_times({*work.read, *work.program, *work.erase}, times).sum()));
  }
}

}  // namespace ssdcosim
