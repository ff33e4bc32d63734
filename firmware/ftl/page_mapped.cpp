#include <ssdcosim/firmware/ftl/map_journal.h>
#include <ssdcosim/firmware/ftl/page_mapped.h>

namespace ssdcosim {

PageMappedFtl::PageMappedFtl(const FtlContext& context, std::uint32_t data_blocks)
    : Ftl(context),
      record_(context.shape.logical_pages),
      journal_(context.journal),
      data_(context, data_blocks - (journal_ != nullptr ? 1 : 0), Cause::collection,
            [this](std::span<Region::Move> moves) {
              for (const Region::Move& move : moves) record_.set(move.owner, move.to);
              relocate(moves);
              if (journal_ == nullptr) return;
              for (const Region::Move& move : moves) journal_->note(move.owner);
            }),
      idle_target_(context.settings.amount("ftl.idle_gc", data_blocks)) {}

void PageMappedFtl::write_pages(std::span<const PageWrite> pages) {
  for (const PageWrite& write : pages) {
    const VirtualPage target = data_.append();
    store(write, target);
    replace(write.page, target);
  }
}

void PageMappedFtl::trim(LogicalPage page) {
  if (record_.get(page).valid()) replace(page, {});
}

void PageMappedFtl::adopt_fill() {
  record_.start_as_identity(shape().logical_pages);
  data_.adopt_fill(shape().logical_pages);
}

void PageMappedFtl::replace(LogicalPage page, VirtualPage to) {
  const VirtualPage old = record_.set(page, to);
  if (old.valid()) data_.invalidate(old);
  remap(page, to);
  if (journal_ != nullptr) journal_->note(page);
}

}  // namespace ssdcosim
