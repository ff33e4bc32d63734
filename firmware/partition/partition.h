#pragma once

#include <ssdcosim/firmware/buffer/page_buffer.h>
#include <ssdcosim/firmware/metrics.h>
#include <ssdcosim/firmware/partition/ghost_buffer.h>
#include <ssdcosim/firmware/partition/resizable_map.h>

#include <optional>

namespace ssdcosim {

/// Splits one DRAM budget between the buffer and the mapping, once or as the run goes.
class Partition {
 public:
  /// Sizes the mapping. Refuses a budget that leaves a part too little to work.
  Partition(Hal& hal, const Settings& settings, ResizableMap& map, Counters& counters);

  std::uint64_t budget() const { return budget_; }
  /// The most that the buffer may ever be given.
  std::uint32_t most_slots() const { return slots_beside(limits_.least); }
  /// Sizes the buffer. Call it when preconditioning is over.
  void start(PageBuffer& buffer, std::uint32_t block_pages);
  void end_request();

  void report(Metrics& metrics) const;

 private:
  std::uint32_t slots_beside(std::uint64_t map_bytes) const {
    return static_cast<std::uint32_t>((usable_ - map_bytes) / page_size_);
  }
  /// Seconds saved by one more byte.
  struct Benefits {
    double of_map = 0;
    double of_buffer = 0;
  };

  /// Those since the last call.
  Benefits take_benefits();
  /// The mapping's size after one step toward the part with the greater benefit.
  double stepped(Benefits latest);
  void tune_cache();
  void tune_log();
  void lend_unused_log_room();
  void split(double map_bytes);

  Hal& hal_;
  ResizableMap& map_;
  PageBuffer* buffer_ = nullptr;
  MapLimits limits_;
  std::uint64_t page_size_;
  std::uint64_t budget_;
  /// The budget less the ghosts' own memory.
  std::uint64_t usable_;
  /// Not rounded to whole units, so that small steps add up.
  double map_bytes_ = 0;
  std::optional<GhostMap> ghost_map_;
  GhostBuffer ghost_buffer_;
  std::uint64_t interval_ = 0;
  double step_ = 0;
  double largest_step_ = 0;
  /// The bytes of cache that each ghost stands for.
  double reach_ = 0;
  double memory_ = 0;
  bool counts_batching_ = false;
  /// With earlier intervals fading by `memory_`.
  Benefits benefits_;
  /// Only if the mapping is a log: its turns at the last look, the intervals since, and the size
  /// that it may grow to.
  std::optional<ResizableMap::LogTurns> turns_;
  std::uint32_t intervals_waited_ = 0;
  double log_limit_ = 0;
  /// The flash time spent on padding, as of the last tuning.
  Time padding_{};
  std::uint64_t requests_ = 0;
  Timeline& ratio_;
};

}  // namespace ssdcosim
