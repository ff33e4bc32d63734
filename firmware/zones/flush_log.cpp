#include <ssdcosim/firmware/zones/flush_log.h>

namespace ssdcosim {

// Padding leaves holes in the last block's open batch, so that batch is not counted on.
bool FlushLog::has_room(std::uint64_t pages) {
  const std::uint64_t size = volume_.block_pages();
  const std::uint64_t used =
      blocks_.empty() ? size : volume_.next_offset(blocks_.back()) + volume_.most_waiting();
  return pages <= (most_blocks_ - blocks_.size()) * size + size - std::min(size, used);
}

void FlushLog::save(Frame frame, const UnitLabel& label) {
  if (blocks_.empty() || volume_.next_offset(blocks_.back()) == volume_.block_pages())
    blocks_.push_back(volume_.allocate());
  volume_.program(volume_.page_of(blocks_.back(), volume_.next_offset(blocks_.back())), frame,
                  label, Cause::padding);
}

void FlushLog::seal() {
  if (!blocks_.empty()) volume_.flush(blocks_.back());
  for (const VirtualBlock block : old_blocks_) volume_.discard(block, Cause::padding);
  old_blocks_.clear();
}

}  // namespace ssdcosim
