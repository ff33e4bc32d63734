#include <ssdcosim/firmware/buffer/buffer_pool.h>

#include <algorithm>
#include <stdexcept>

namespace ssdcosim {
namespace {

bool any_dirty(Pages pages) {
  return std::any_of(pages.begin(), pages.end(),
                     [](const BufferedPage* page) { return page->dirty; });
}

PageWrite write_of(const BufferedPage& page) {
  return {page.page, page.frame, page.sectors, page.dirty ? Cause::host : Cause::padding,
          page.placement};
}

}  // namespace

BufferPool::BufferPool(Hal& hal, Ftl& ftl, std::uint32_t slots, std::uint32_t block_pages)
    : hal_(hal),
      ftl_(ftl),
      capacity_(slots),
      block_pages_(block_pages),
      first_frame_(hal.reserve_frames(slots)) {}

BufferedPage& BufferPool::insert(LogicalPage page) {
  if (size() >= capacity_) throw std::logic_error("the buffer policy freed no slot");
  if (free_.empty() || (uses_all_slots_ && slots_.size() < capacity_)) {
    const Frame frame = first_frame_ + static_cast<std::uint32_t>(slots_.size());
    slots_.emplace_back().frame = frame;
    free_.push_front(slots_.back());
  }
  // The slot that was freed first is the likeliest to have had its data taken.
  BufferedPage& slot = free_.front();
  free_.pop_front();
  slot.page = page;
  slot.sectors = 0;
  index_.emplace(page, &slot);
  return slot;
}

void BufferPool::remove(BufferedPage& page) {
  set_dirty(page, false);
  index_.erase(page.page);
  if (watcher_ != nullptr) watcher_->evicted(page.page);
  free_.push_back(page);
}

void BufferPool::set_dirty(BufferedPage& page, bool dirty) {
  if (page.dirty == dirty) return;
  page.dirty = dirty;
  if (dirty) {
    dirty_.push_back(page);
  } else {
    dirty_.unlink(page);
  }
}

std::vector<BufferedPage*> BufferPool::dirty_pages() {
  std::vector<BufferedPage*> pages;
  pages.reserve(dirty_.size());
  for (BufferedPage& page : dirty_) pages.push_back(&page);
  std::sort(pages.begin(), pages.end(), [](const BufferedPage* left, const BufferedPage* right) {
    return left->page < right->page;
  });
  return pages;
}

void BufferPool::set_written(BufferedPage& page) {
  page.sectors = hal_.geometry().whole_page();
  set_dirty(page, false);
}

void BufferPool::write_padded(Pages pages) {
  if (!any_dirty(pages)) return;
  const std::uint32_t first = block_of(pages.front()->page).value * block_pages_;
  const std::uint32_t count = std::min(block_pages_, ftl_.shape().logical_pages - first);
  hal_.charge(Step::buffer_lookup, count - pages.size());
  batch_.clear();
  for (LogicalPage number(first); number.value < first + count; number = number + 1) {
    const BufferedPage* held = find(number);
    batch_.push_back(held != nullptr ? write_of(*held) : PageWrite{number, {}, 0, Cause::padding});
  }
  ftl_.write(batch_);
  for (BufferedPage* page : pages) set_written(*page);
}

void BufferPool::write(Pages pages, bool with_clean) {
  if (!any_dirty(pages)) return;
  batch_.clear();
  for (const BufferedPage* page : pages) {
    if (page->dirty || with_clean) batch_.push_back(write_of(*page));
  }
  ftl_.write(batch_);
  for (BufferedPage* page : pages) set_written(*page);
}

}  // namespace ssdcosim
