#pragma once

#include <ssdcosim/firmware/ftl/ftl.h>
#include <ssdcosim/firmware/support/hooked_list.h>

#include <boost/unordered/unordered_flat_map.hpp>

#include <deque>
#include <vector>

namespace ssdcosim {

/// A page in the buffer. Its address is stable while it is there.
struct BufferedPage {
  LogicalPage page;
  Frame frame;
  /// The sectors that the frame holds.
  SectorMask sectors = 0;
  bool dirty = false;
  /// That of the last write.
  std::uint8_t placement = 0;
  /// These three are the policy's own.
  std::uint64_t stamp = 0;
  ListHook rank_hook;
  ListHook group_hook;
  /// The pool's: links the dirty pages, and the free slots.
  ListHook pool_hook;
};

using PageList = HookedList<BufferedPage, &BufferedPage::rank_hook>;

/// Pages of one block, in ascending order.
using Pages = std::span<BufferedPage* const>;

/// Hears what a larger buffer would have kept.
class BufferWatcher {
 public:
  virtual ~BufferWatcher() = default;

  virtual void evicted(LogicalPage page) = 0;
  /// The page is not buffered. If it is `admitted`, it takes a slot next.
  virtual void missed(LogicalPage page, Access direction, bool admitted) = 0;
};

/// The buffer's slots and their index. It knows nothing of replacement.
class BufferPool {
 public:
  BufferPool(Hal& hal, Ftl& ftl, std::uint32_t slots, std::uint32_t block_pages);

  std::uint32_t capacity() const { return capacity_; }
  /// At most the number that the pool was made with.
  void set_capacity(std::uint32_t slots) { capacity_ = slots; }
  /// From now on, a freed slot is reused only after all others, which gives its data time to leave.
  void use_all_slots() { uses_all_slots_ = true; }
  std::uint32_t size() const { return static_cast<std::uint32_t>(index_.size()); }
  std::uint32_t dirty_count() const { return static_cast<std::uint32_t>(dirty_.size()); }
  std::uint32_t block_pages() const { return block_pages_; }
  LogicalBlock block_of(LogicalPage page) const { return LogicalBlock(page.value / block_pages_); }

  /// Null if the page is not buffered.
  BufferedPage* find(LogicalPage page) const {
    const auto entry = index_.find(page);
    return entry == index_.end() ? nullptr : entry->second;
  }
  /// The new page is clean and has no sectors.
  BufferedPage& insert(LogicalPage page);
  void remove(BufferedPage& page);
  void set_dirty(BufferedPage& page, bool dirty);

  /// In ascending order.
  std::vector<BufferedPage*> dirty_pages();
  /// The FTL has made the page complete, and programmed it.
  void set_written(BufferedPage& page);

  // Each of these makes one call to the FTL, unless no page is dirty, and leaves the pages clean.
  void write_back(Pages pages) { write(pages, false); }
  void write_with_clean(Pages pages) { write(pages, true); }
  /// Adds all other pages of the block, from the buffer or from flash.
  void write_padded(Pages pages);

  /// A hint that only speeds the simulator up.
  void expect_eviction(const BufferedPage& page) const { ftl_.expect(page.page); }

  /// Told of each page that `remove` takes out, if not null.
  void watch(BufferWatcher* watcher) { watcher_ = watcher; }

 private:
  void write(Pages pages, bool with_clean);

  Hal& hal_;
  BufferWatcher* watcher_ = nullptr;
  Ftl& ftl_;
  std::uint32_t capacity_;
  std::uint32_t block_pages_;
  Frame first_frame_;
  bool uses_all_slots_ = false;
  std::deque<BufferedPage> slots_;
  boost::unordered_flat_map<LogicalPage, BufferedPage*> index_;
  HookedList<BufferedPage, &BufferedPage::pool_hook> dirty_;
  HookedList<BufferedPage, &BufferedPage::pool_hook> free_;
  std::vector<PageWrite> batch_;
};

}  // namespace ssdcosim
