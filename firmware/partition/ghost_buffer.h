#pragma once

#include <ssdcosim/firmware/buffer/buffer_pool.h>
#include <ssdcosim/firmware/partition/ghost_map.h>
#include <ssdcosim/firmware/support/object_pool.h>

namespace ssdcosim {

/// Remembers the pages that left the buffer last, whatever its policy.
class GhostBuffer final : public BufferWatcher {
 public:
  /// A page number and two links.
  static constexpr std::uint64_t entry_bytes = 12;

  explicit GhostBuffer(Hal& hal) : hal_(hal) {}

  void group_by(std::uint32_t block_pages) { block_pages_ = block_pages; }

  std::uint64_t size() const { return index_.size(); }
  void set_capacity(std::uint64_t pages);
  GhostHits take_hits() { return std::exchange(hits_, {}); }
  /// The share of the blocks that left since the last call which were then written to again.
  double take_returning_share();

  void evicted(LogicalPage page) override;
  void missed(LogicalPage page, Access direction, bool admitted) override;

 private:
  struct Entry {
    LogicalPage page;
    ListHook hook;
  };

  void remove(Entry& entry);

  Hal& hal_;
  std::uint64_t capacity_ = 0;
  ObjectPool<Entry> entries_;
  boost::unordered_flat_map<LogicalPage, Entry*> index_;
  HookedList<Entry, &Entry::hook> by_age_;
  std::uint32_t block_pages_ = 1;
  /// For each block that has not been written to since, its page that left last.
  boost::unordered_flat_map<std::uint32_t, LogicalPage> blocks_;
  double blocks_left_ = 0;
  double blocks_returned_ = 0;
  GhostHits hits_;
};

}  // namespace ssdcosim
