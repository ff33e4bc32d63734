#include <ssdcosim/firmware/buffer/no_buffer.h>

namespace ssdcosim {

// A request's pages in one block reach the FTL together, so there must be frames for a block.
NoBuffer::NoBuffer(Hal& hal, Ftl& ftl, std::uint32_t block_pages, std::uint32_t staging_frames)
    : hal_(hal),
      ftl_(ftl),
      block_pages_(block_pages),
      staging_(hal.reserve_staging(std::max(staging_frames, block_pages))) {}

void NoBuffer::read(HostCommand& command) {
  for_each_page(command, hal_.page_sectors(),
                [&](LogicalPage page, SectorMask sectors) { read_page(command, page, sectors); });
}

Durability NoBuffer::write(HostCommand& command) {
  const auto send_batch = [this] {
    if (!batch_.empty()) ftl_.write(batch_);
    batch_.clear();
  };
  for_each_page(command, hal_.page_sectors(), [&](LogicalPage page, SectorMask sectors) {
    if (page.value % block_pages_ == 0) send_batch();
    batch_.push_back({page, staging_.next(), sectors, Cause::host, command.placement});
    hal_.from_host(command, page, sectors, batch_.back().frame);
  });
  send_batch();
  return Durability::own_programs;
}

void NoBuffer::read_page(HostCommand& command, LogicalPage page, SectorMask sectors) {
  const Frame frame = staging_.next();
  ftl_.read(page, frame, sectors, Cause::host);
  hal_.to_host(command, page, sectors, frame);
}

}  // namespace ssdcosim
