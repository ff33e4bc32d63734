#include <ssdcosim/firmware/ftl/page_mapped.h>

namespace ssdcosim {

PageMappedFtl::PageMappedFtl(const FtlContext& context, std::uint32_t data_blocks)
    : Ftl(context),
      record_(context.shape.logical_pages),
      data_(context, data_blocks, Cause::collection,
            [this](std::span<Region::Move> moves) {
              for (const Region::Move& move : moves) record_.set(move.owner, move.to);
              relocate(moves);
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
}

}  // namespace ssdcosim
