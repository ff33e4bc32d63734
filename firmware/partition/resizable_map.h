#pragma once

#include <ssdcosim/firmware/partition/ghost_map.h>

#include <optional>

namespace ssdcosim {

/// In bytes of DRAM.
struct MapLimits {
  /// The size changes in steps of this.
  std::uint64_t unit;
  std::uint64_t least;
  /// More would be of no use.
  std::uint64_t most;
  /// What one entry of the ghost stands for.
  double ghost_entry;
};

/// The flash time, in seconds, that one hit in a ghost cache would have saved.
struct ProfitFactors {
  double map_read;
  double map_write;
  double buffer_read;
  double buffer_write;
};

/// Whether `partition.size` sizes the buffer and the mapping, in place of their own keys.
inline bool is_partitioned(const Settings& settings) {
  return settings.word("buffer.policy") != "none" && settings.word("partition.policy") != "off";
}

/// An FTL whose mapping can trade DRAM with the buffer.
class ResizableMap {
 public:
  virtual ~ResizableMap() = default;

  virtual MapLimits map_limits() const = 0;
  /// Evicts or merges whatever no longer fits.
  virtual void resize_map(std::uint64_t bytes) = 0;
  virtual ProfitFactors profit_factors() const = 0;

  /// The bytes that hold something.
  virtual std::uint64_t map_bytes_used() const = 0;

  /// Only of a mapping that is a log, which shows what room is worth only while it is full: how
  /// many blocks it has opened, and how many of those took the place of an old one.
  struct LogTurns {
    std::uint64_t opened = 0;
    std::uint64_t reused = 0;
  };
  virtual std::optional<LogTurns> log_turns() const { return std::nullopt; }

  void attach(GhostMap& ghost) { ghost_ = &ghost; }
  /// Divided by the mapping's size, this is what one more byte would have saved since the last call
  /// by making batches larger.
  double take_batching_seconds() { return std::exchange(batching_seconds_, 0); }

 protected:
  bool has_ghost() const { return ghost_ != nullptr; }
  /// Something left the mapping for want of room.
  void ghost_insert(std::uint32_t key) {
    if (has_ghost()) ghost_->insert(key);
  }
  /// Something was wanted, and more room might have kept it.
  void ghost_probe(std::uint32_t key, Access direction) {
    if (has_ghost()) ghost_->probe(key, direction);
  }

  /// A merge or batch update took `seconds`, and dealt with writes that came in over `span` of the
  /// oldest one's stay. Writes that keep coming need such a batch once a stay, so a stay longer by
  /// some share saves that share of the batches. A single burst saves nothing.
  void note_batch(double seconds, double span) { batching_seconds_ += seconds * span; }

 private:
  GhostMap* ghost_ = nullptr;
  double batching_seconds_ = 0;
};

}  // namespace ssdcosim
