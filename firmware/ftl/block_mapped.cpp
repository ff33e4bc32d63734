#include <ssdcosim/firmware/ftl/block_mapped.h>

#include <fmt/core.h>

#include <algorithm>

namespace ssdcosim {

BlockMappedFtl::BlockMappedFtl(const FtlContext& context, std::uint32_t log_blocks)
    : Ftl(context),
      data_blocks_(shape().logical_blocks()),
      logged_(shape().logical_pages),
      log_blocks_(log_blocks),
      block_table_(hal().reserve_table(shape().logical_blocks(), map_entry_size)),
      log_table_(hal().reserve_table(hal().geometry().pages(), map_entry_size)),
      ledger_(context.counters),
      log_writes_(context.counters["ftl.log.writes"]),
      log_hits_(context.counters["ftl.log.write_hits"]) {}

std::uint32_t BlockMappedFtl::read_log_blocks(const Settings& settings, const FtlShape& shape,
                                              std::uint32_t fewest) {
  constexpr std::string_view key = "ftl.log_blocks";
  const auto blocks = static_cast<std::uint32_t>(settings.amount(key, shape.logical_blocks()));
  if (blocks < fewest && !settings.is_share(key))
    settings.refuse(key, fmt::format("this FTL needs at least {}", fewest));
  return std::max(blocks, fewest);
}

void BlockMappedFtl::report(Metrics& metrics) const {
  metrics.set_count("ftl.log_blocks", log_blocks_);
  metrics.set_ratio("ftl.log.write_hit_ratio", static_cast<double>(log_hits_),
                    static_cast<double>(log_writes_));
}

void BlockMappedFtl::trim(LogicalPage page) {
  if (locate(page).page.valid()) supersede(page);
}

void BlockMappedFtl::append_to_log(const PageWrite& write, VirtualBlock log) {
  const VirtualPage target = volume().page_of(log, volume().next_offset(log));
  store_costed(write, target);
  ++log_writes_;
  if (logged_.get(write.page).valid()) ++log_hits_;
  supersede(write.page);
  logged_.set(write.page, target);
  touch(log_table_, write.page.value % log_entries(), Access::write);
}

void BlockMappedFtl::write_in_place(const PageWrite& write, VirtualBlock target) {
  const VirtualPage place = volume().page_of(target, offset_of(write.page));
  store_costed(write, place);
  touch(block_table_, block_of(write.page).value, Access::read);
  if (place_of(write.page) != place) supersede(write.page);
}

void BlockMappedFtl::copy_pages(LogicalBlock block, std::uint32_t first, std::uint32_t end,
                                VirtualBlock target) {
  const LogicalPage base(block.value * block_pages());
  end = std::min(end, shape().logical_pages - base.value);
  for (std::uint32_t offset = first; offset < end; ++offset) {
    hal().charge(Step::map_lookup);
    if (const std::optional<PageWrite> lent =
            buffer_ != nullptr ? buffer_->lend(base + offset) : std::nullopt) {
      write_in_place(*lent, target);
      borrowed_ = true;
      continue;
    }
    const VirtualPage source = place_of(base + offset);
    if (!source.valid()) continue;
    volume().move(source, volume().page_of(target, offset), Cause::merge);
    if (logged_.get(base + offset).valid()) logged_.set(base + offset, {});
    ++unbooked_.read;
    ++unbooked_.program;
  }
}

void BlockMappedFtl::switch_to(LogicalBlock block, VirtualBlock target) {
  touch(block_table_, block.value, Access::write);
  const VirtualBlock old = data_blocks_.set(block, target);
  if (old.valid()) erase(old);
}

void BlockMappedFtl::erase(VirtualBlock block) {
  volume().release(block, Cause::merge);
  unbooked_.erase += volume().placement().stripe();
}

void BlockMappedFtl::book(MergeKind kind) {
  last_booked_ = kind;
  if (std::exchange(padded_, false) && kind == MergeKind::switched)
    last_booked_ = MergeKind::padded_switch;
  if (std::exchange(borrowed_, false)) last_booked_ = MergeKind::buffer_aware;
  merged_ = true;
  ledger_.count(kind, last_booked_);
  book_work(last_booked_);
}

void BlockMappedFtl::book_leftover() {
  if (std::exchange(padded_, false) && merged_) book_work(last_booked_);
  merged_ = false;
  unbooked_ = {};
}

void BlockMappedFtl::merge_in_order(LogicalBlock block, VirtualBlock log) {
  const std::uint32_t used = volume().next_offset(log);
  for (std::uint32_t offset = 0; offset < used; ++offset) {
    const LogicalPage page = volume().owner(volume().page_of(log, offset));
    if (page.valid()) logged_.set(page, {});
  }
  copy_pages(block, used, block_pages(), log);
  switch_to(block, log);
  book(used == block_pages() ? MergeKind::switched : MergeKind::partial);
}

void BlockMappedFtl::merge_fully(LogicalBlock block, VirtualBlock emptied) {
  const VirtualBlock target = volume().allocate();
  copy_pages(block, 0, block_pages(), target);
  switch_to(block, target);
  if (emptied.valid()) erase(emptied);
  book(MergeKind::full);
}

Location BlockMappedFtl::locate(LogicalPage page) {
  if (log_entries() > 0) touch(log_table_, page.value % log_entries(), Access::read);
  if (!logged_.get(page).valid()) touch(block_table_, block_of(page).value, Access::read);
  return {place_of(page)};
}

void BlockMappedFtl::store_costed(const PageWrite& write, VirtualPage target) {
  const bool was_read = store(write, target);
  if (write.cause == Cause::host) return;
  unbooked_.read += was_read ? 1 : 0;
  ++unbooked_.program;
  padded_ |= write.cause == Cause::padding;
}

[[gnu::flatten]] inline VirtualPage BlockMappedFtl::place_of(LogicalPage page) const {
  if (const VirtualPage logged = logged_.get(page); logged.valid()) return logged;
  const VirtualBlock data = data_block(block_of(page));
  if (!data.valid()) return {};
  const VirtualPage place = volume().page_of(data, offset_of(page));
  return volume().is_valid(place) ? place : VirtualPage();
}

void BlockMappedFtl::supersede(LogicalPage page) {
  const VirtualPage old = place_of(page);
  if (!old.valid()) return;
  volume().invalidate(old);
  if (logged_.get(page).valid()) logged_.set(page, {});
}

}  // namespace ssdcosim
