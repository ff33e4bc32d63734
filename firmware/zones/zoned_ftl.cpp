#include <ssdcosim/firmware/recovery/survey.h>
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

void ZonedFtl::recover_zone(Survey& survey, LogicalPage zone, std::uint32_t pages, bool is_full) {
  for (std::uint32_t done = 0; done < pages; done += by_block_.value()) {
    const LogicalPage first = zone + done;
    const std::uint32_t count = std::min(pages - done, by_block_.value());
    const VirtualPage start = survey.place_of(first);
    const VirtualBlock found = start.valid() ? volume().block_of(start) : VirtualBlock();
    std::uint32_t in_place = 0;
    while (found.valid() && in_place < count &&
           survey.place_of(first + in_place) == volume().page_of(found, in_place))
      ++in_place;
    if (in_place > 0 &&
        (in_place == volume().next_offset(found) || (in_place == count && is_full))) {
      blocks_.set(block_of(first), found);
    } else {
      in_place = 0;
    }
    for (std::uint32_t offset = in_place; offset < count; ++offset)
      survey.copy(first + offset, volume().page_of(block_for(first), offset));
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
