#include <ssdcosim/firmware/schemes.h>
#include <ssdcosim/firmware/zones/zoned_ftl.h>

namespace ssdcosim {

ZonedFtl::ZonedFtl(const FtlContext& context)
    : Ftl(context),
      blocks_(shape().logical_blocks()),
      table_(hal().reserve_table(shape().logical_blocks(), map_entry_size)) {}

VirtualPage ZonedFtl::place_of(LogicalPage page) const {
  return volume().page_of(blocks_.get(block_of(page)), page.value % by_block_);
}

void ZonedFtl::write_out(LogicalPage zone, std::uint32_t pages) {
  for (std::uint32_t done = 0; done < pages; done += by_block_.value()) {
    const VirtualBlock block = block_for(zone + done);
    volume().pad(block, std::min(pages - done, by_block_.value()));
    volume().flush(block);
  }
}

void ZonedFtl::erase(LogicalPage zone, std::uint32_t pages) {
  for (std::uint32_t done = 0; done < pages; done += by_block_.value()) {
    const VirtualBlock block = blocks_.set(block_of(zone + done), {});
    if (!block.valid()) return;
    hal().charge(Step::zone_unmap, volume().valid_pages(block));
    volume().discard(block, Cause::host);
  }
}

void ZonedFtl::write_pages(std::span<const PageWrite> pages) {
  for (const PageWrite& write : pages)
    store(write, volume().page_of(block_for(write.page), write.page.value % by_block_));
}

Location ZonedFtl::locate(LogicalPage page) {
  touch(table_, block_of(page).value, Access::read);
  return {place_of(page)};
}

VirtualBlock ZonedFtl::block_for(LogicalPage page) {
  const LogicalBlock block = block_of(page);
  if (!blocks_.get(block).valid()) {
    blocks_.set(block, volume().allocate());
    touch(table_, block.value, Access::write);
  }
  return blocks_.get(block);
}

FtlScheme zoned_ftl() {
  FtlScheme scheme = describe_ftl<ZonedFtl>(
      "zoned", "a zoned namespace (ZNS): the host writes each zone in order, and resets it");
  scheme.zoned = true;
  return scheme;
}

}  // namespace ssdcosim
