#pragma once

#include <ssdcosim/firmware/ftl/block_mapped.h>
#include <ssdcosim/firmware/support/hooked_list.h>

#include <boost/unordered/unordered_map.hpp>

namespace ssdcosim {

/// Block-associative sector translation: each log block serves one data block.
class Bast final : public BlockMappedFtl {
 public:
  explicit Bast(const FtlContext& context)
      : BlockMappedFtl(context, read_log_blocks(context.settings, context.shape, 1)) {}

  static std::uint64_t blocks_needed(const Settings& settings, const FtlShape& shape) {
    return blocks_with(shape, read_log_blocks(settings, shape, 1));
  }

  void enable_optimized_switch_merge() { optimized_ = true; }

  // Four of the calls in table 3 of the CO-OP paper.
  /// Get_NFreePG_Log; empty if the block has no log block.
  std::optional<std::uint32_t> free_log_pages(LogicalBlock owner) const;
  /// Is_Seq_Log; the block must have one.
  bool is_sequential_log(LogicalBlock owner) const { return logs_.at(owner).in_order; }
  /// Get_NFreeLog.
  std::size_t free_log_blocks() const { return log_blocks() - logs_.size(); }
  /// Get_Victim_Log; one must be in use.
  LogicalBlock victim_log() const { return by_recency_.front().owner; }

 private:
  struct Log {
    LogicalBlock owner;
    VirtualBlock block;
    /// Every page in it is at its own offset.
    bool in_order = true;
    ListHook hook;
  };

  void write_pages(std::span<const PageWrite> pages) override;
  std::vector<FoundLog> unusable_logs(const std::vector<FoundLog>& logs) const override;
  void adopt_logs(const std::vector<FoundLog>& logs) override;
  void merge_optimized(Log& log, std::span<const PageWrite> pages);
  Log& log_for(LogicalBlock owner);
  Log& choose_victim();
  void merge(Log& log);
  void remove(Log& log);

  bool optimized_ = false;
  boost::unordered_map<LogicalBlock, Log> logs_;
  /// Least recently written first.
  HookedList<Log, &Log::hook> by_recency_;
};

}  // namespace ssdcosim
