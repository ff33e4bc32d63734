#include <ssdcosim/firmware/ftl/map_journal.h>

namespace ssdcosim {
namespace {

std::uint32_t read_segment_bytes(const Settings& settings) {
  const std::uint32_t bytes = settings.count("ftl.map_segment");
  if (bytes % map_entry_size != 0)
    settings.refuse("ftl.map_segment", "it must hold whole entries: use a multiple of 4B");
  return bytes;
}

}  // namespace

MapJournal::MapJournal(Hal& hal, Volume& volume, const Settings& settings, const FtlShape& shape)
    : hal_(hal),
      volume_(volume),
      shape_(shape),
      segment_bytes_(read_segment_bytes(settings)),
      segment_entries_(segment_bytes_ / map_entry_size),
      most_dirty_(settings.count("ftl.dirty_segments")),
      is_dirty_(divide_up(shape.logical_pages, segment_entries_.value())) {}

void MapJournal::make_dirty(std::uint32_t segment) {
  is_dirty_[segment] = true;
  dirty_.push_back(segment);
  if (dirty_.size() <= most_dirty_) return;
  is_dirty_[dirty_.front()] = false;
  dirty_.pop_front();
  for (gathered_bytes_ += segment_bytes_; gathered_bytes_ >= shape_.page_size;
       gathered_bytes_ -= shape_.page_size)
    write_page();
}

// A full block is exchanged for a free one, so that the journal wears the flash evenly.
void MapJournal::write_page() {
  if (block_.valid() && volume_.next_offset(block_) == volume_.block_pages())
    volume_.release(std::exchange(block_, {}), Cause::mapping);
  if (!block_.valid()) block_ = volume_.allocate();
  const VirtualPage target = volume_.page_of(block_, volume_.next_offset(block_));
  const Frame frame = volume_.staging_frame();
  hal_.clear(frame, hal_.geometry().whole_page(), no_ticket);
  volume_.program(target, frame, LogicalPage(shape_.logical_pages), Cause::mapping);
  volume_.invalidate(target);
}

}  // namespace ssdcosim
