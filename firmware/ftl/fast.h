#pragma once

#include <ssdcosim/firmware/ftl/block_mapped.h>
#include <ssdcosim/firmware/partition/resizable_map.h>
#include <ssdcosim/firmware/support/running_average.h>

#include <deque>

namespace ssdcosim {

/// Fully associative sector translation: one log block for sequential writes (SW), and the rest
/// shared by the random writes (RW) of all blocks.
class Fast final : public BlockMappedFtl, public ResizableMap {
 public:
  explicit Fast(const FtlContext& context);

  static std::uint64_t blocks_needed(const Settings& settings, const FtlShape& shape);
  void report(Metrics& metrics) const override;

  /// Complete blocks go to the SW block from now on, and all else to the RW blocks.
  void enable_optimized_switch_merge(const Settings& settings);
  /// Get_Thres_RW, in table 3 of the CO-OP paper.
  std::uint32_t rw_threshold() const;

  MapLimits map_limits() const override;
  std::uint64_t map_bytes_used() const override { return (random_.size() + 1) * map_limits().unit; }
  void resize_map(std::uint64_t bytes) override;
  ProfitFactors profit_factors() const override;
  std::optional<LogTurns> log_turns() const override {
    return LogTurns{random_logs_opened_, random_logs_reused_};
  }

 private:
  struct RandomLog {
    VirtualBlock block;
    std::uint64_t serial;
    /// The data blocks that it has had pages of.
    std::vector<LogicalBlock> associated{};
  };

  void write_pages(std::span<const PageWrite> pages) override;
  std::vector<FoundLog> unusable_logs(const std::vector<FoundLog>& logs) const override;
  void adopt_logs(const std::vector<FoundLog>& logs) override;
  /// The newest that can go on as the SW block. Null if none can.
  const FoundLog* find_sequential(const std::vector<FoundLog>& logs) const;
  void start_sequence(LogicalBlock owner);
  void end_sequence();
  bool needs_random_log() const;
  void make_random_room();
  void write_random(const PageWrite& write);
  RandomLog take_victim();
  /// The data blocks with a valid page in the log block, each once.
  std::vector<LogicalBlock> valid_owners(VirtualBlock log) const;
  void reclaim();
  double full_merge_seconds() const;
  void sample_merge_cost(std::size_t pages);

  bool is_partitioned_;
  /// Invalid while the SW block is empty.
  LogicalBlock sequential_owner_;
  VirtualBlock sequential_;
  /// Oldest first.
  std::deque<RandomLog> random_;
  std::uint64_t random_logs_opened_ = 0;
  std::uint64_t random_logs_reused_ = 0;
  /// For each data block, the serial number of the last RW block that took a page of it.
  SparseTable<std::uint64_t> last_logged_in_{shape().logical_blocks()};
  bool optimized_ = false;
  /// Empty if the threshold adapts.
  std::optional<std::uint32_t> fixed_threshold_;
  /// Of recent reclaims: the share of associated blocks that needed no merge, the number of
  /// associated blocks, and the valid pages. Then the merging time for each page written.
  double recent_hit_ratio_;
  RunningAverage associations_;
  RunningAverage migrated_;
  RunningAverage merge_seconds_;
  std::uint64_t pages_since_sample_ = 0;
  Time merging_at_sample_{};
  Counter& merge_chances_;
  Counter& merges_avoided_;
};

}  // namespace ssdcosim
