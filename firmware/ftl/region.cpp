#include <ssdcosim/firmware/ftl/region.h>

#include <stdexcept>

namespace ssdcosim {

Region::Region(const FtlContext& context, std::uint32_t blocks, Cause cause, MoveHandler on_moved)
    : hal_(context.hal),
      volume_(context.volume),
      free_blocks_(blocks),
      cause_(cause),
      on_moved_(std::move(on_moved)),
      victims_(make_victim_picker(context.settings, volume_.blocks(), volume_.block_pages())),
      separate_streams_(context.settings.flag("ftl.separate_streams")) {}

VirtualPage Region::append() {
  while (!has_room(fresh_)) {
    close(fresh_);
    if (free_blocks_ > 1) break;
    collect();
  }
  if (!spent_.empty()) erase_spent();
  return next_page(fresh_);
}

void Region::invalidate(VirtualPage page) {
  volume_.invalidate(page);
  const VirtualBlock block = volume_.block_of(page);
  if (block != fresh_.block && block != collected_.block) {
    victims_->update(block, volume_.valid_pages(block));
  }
}

void Region::adopt_fill(std::uint32_t pages) {
  const std::uint32_t block_pages = volume_.block_pages();
  free_blocks_ -= static_cast<std::uint32_t>(divide_up(pages, block_pages));
  if (pages % block_pages != 0) fresh_ = {VirtualBlock(pages / block_pages), pages % block_pages};
}

bool Region::has_room(Stream& stream) {
  if (!stream.block.valid()) return false;
  // Padding takes pages behind the FTL's back.
  stream.used = std::max(stream.used, volume_.next_offset(stream.block));
  return stream.used < volume_.block_pages();
}

VirtualPage Region::next_page(Stream& stream) {
  if (!has_room(stream)) {
    close(stream);
    if (free_blocks_ == spent_.size()) {
      volume_.flush(fresh_.block);
      volume_.flush(collected_.block);
      erase_spent();
    }
    stream = {volume_.allocate(), 0};
    --free_blocks_;
  }
  return volume_.page_of(stream.block, stream.used++);
}

void Region::erase_spent() {
  for (; !spent_.empty(); spent_.pop_front()) {
    const Spent& spent = spent_.front();
    if (!volume_.is_in_flash(fresh_.block, spent.mark) ||
        !volume_.is_in_flash(collected_.block, spent.mark))
      return;
    volume_.release(spent.block, cause_);
  }
}

void Region::close(Stream& stream) {
  if (!stream.block.valid()) return;
  const std::uint32_t valid_pages = volume_.valid_pages(stream.block);
  if (valid_pages < volume_.block_pages()) victims_->update(stream.block, valid_pages);
  stream = {};
}

void Region::collect() {
  if (victims_->empty()) throw std::logic_error("garbage collection found nothing to reclaim");
  hal_.charge(Step::choose_block);
  const VirtualBlock victim = victims_->take();
  const Time before = hal_.flash_time();
  moves_.clear();
  const std::uint32_t valid_pages = volume_.valid_pages(victim);
  for (VirtualPage from = volume_.page_of(victim, 0); moves_.size() < valid_pages;
       from = from + 1) {
    const LogicalPage owner = volume_.owner(from);
    if (!owner.valid()) continue;
    moves_.push_back({owner, next_page(separate_streams_ ? collected_ : fresh_)});
    volume_.move(from, moves_.back().to, cause_);
  }
  on_moved_(moves_);
  spent_.push_back({victim, volume_.mark()});
  erase_spent();
  ++free_blocks_;
  collection_seconds_.add(seconds(hal_.flash_time() - before));
}

}  // namespace ssdcosim
