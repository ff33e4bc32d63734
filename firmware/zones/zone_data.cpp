#include <ssdcosim/firmware/buffer/buffer.h>
#include <ssdcosim/firmware/zones/zone_data.h>

namespace ssdcosim {

ZoneData::ZoneData(const FtlContext& context, ZonedFtl& ftl, const ZoneShape& shape,
                   const ZoneTable& table, std::uint32_t write_frames, std::uint32_t read_frames)
    : hal_(context.hal),
      volume_(context.volume),
      ftl_(ftl),
      table_(table),
      by_zone_(static_cast<std::uint32_t>(shape.size / hal_.page_sectors())),
      capacity_pages_(static_cast<std::uint32_t>(shape.capacity / hal_.page_sectors())),
      backing_pages_(static_cast<std::uint32_t>(shape.backing / hal_.page_sectors())),
      progress_(shape.count),
      read_frames_(hal_.reserve_frames(read_frames), read_frames),
      log_(volume_, std::min(shape.count, shape.most_active)),
      saved_pages_(context.counters["zones.saved_pages"]) {
  const std::uint32_t frames = write_frames + std::min(shape.count, shape.most_active);
  for (std::uint32_t index = 0; index < frames; ++index)
    free_frames_.push_back(hal_.reserve_frames(1));
}

void ZoneData::read(HostCommand& command) {
  for_each_page(command, hal_.page_sectors(), [&](LogicalPage page, SectorMask sectors) {
    const std::uint32_t zone = page.value / by_zone_;
    const std::uint32_t offset = page.value % by_zone_;
    Frame frame = offset == whole_pages(zone) ? progress_[zone].tail : Frame();
    if (!frame.valid()) {
      frame = read_frames_.next();
      if (std::uint64_t{offset} * hal_.page_sectors().value() < table_[zone].written) {
        ftl_.read(page_of(zone, offset), frame, sectors, Cause::host);
      } else {
        hal_.clear(frame, sectors, no_ticket);
      }
    }
    hal_.to_host(command, page, sectors, frame);
  });
}

void ZoneData::write(HostCommand& command, std::uint32_t zone) {
  const SectorMask whole_page = hal_.geometry().whole_page();
  for_each_page(command, hal_.page_sectors(), [&](LogicalPage page, SectorMask sectors) {
    Frame& tail = progress_[zone].tail;
    if (!tail.valid()) {
      tail = free_frames_.front();
      free_frames_.pop_front();
      if (sectors != whole_page) hal_.clear(tail, whole_page & ~sectors, no_ticket);
    }
    hal_.from_host(command, page, sectors, tail);
    if (sectors > whole_page / 2) program_tail(zone, page.value % by_zone_);
  });
}

void ZoneData::finish(std::uint32_t zone) {
  if (table_[zone].written == 0) return;
  if (progress_[zone].tail.valid()) program_tail(zone, whole_pages(zone));
  ftl_.write_out(page_of(zone, 0), capacity_pages_);
}

void ZoneData::reset(std::uint32_t zone) {
  if (progress_[zone].tail.valid()) free_tail(zone);
  progress_[zone].saved = 0;
  ftl_.erase(page_of(zone, 0), capacity_pages_);
}

void ZoneData::flush() {
  std::uint64_t pages = 0;
  for (const std::uint32_t zone : table_.active()) {
    if (progress_[zone].saved == table_[zone].written) continue;
    pages += whole_pages(zone) - first_unsaved(zone) + (progress_[zone].tail.valid() ? 1 : 0);
  }
  if (!log_.has_room(pages)) {
    log_.restart();
    for (const std::uint32_t zone : table_.active()) progress_[zone].saved = 0;
  }
  for (const std::uint32_t zone : table_.active()) {
    if (progress_[zone].saved < table_[zone].written) save(zone);
  }
  log_.seal();
}

void ZoneData::program_tail(std::uint32_t zone, std::uint32_t offset) {
  const PageWrite write{page_of(zone, offset), progress_[zone].tail, hal_.geometry().whole_page()};
  ftl_.write({&write, 1});
  free_tail(zone);
}

void ZoneData::free_tail(std::uint32_t zone) {
  free_frames_.push_back(std::exchange(progress_[zone].tail, {}));
}

std::uint32_t ZoneData::first_unsaved(std::uint32_t zone) const {
  const std::uint64_t saved = progress_[zone].saved / hal_.page_sectors();
  std::uint32_t offset = whole_pages(zone);
  while (offset > saved && volume_.is_waiting(ftl_.place_of(page_of(zone, offset - 1)))) --offset;
  return offset;
}

void ZoneData::save(std::uint32_t zone) {
  for (std::uint32_t offset = first_unsaved(zone); offset < whole_pages(zone);
       ++offset, ++saved_pages_) {
    const Frame frame = volume_.staging_frame();
    volume_.read(ftl_.place_of(page_of(zone, offset)), frame, hal_.geometry().whole_page(),
                 Cause::padding);
    log_.save(frame, page_of(zone, offset));
  }
  if (progress_[zone].tail.valid()) {
    log_.save(progress_[zone].tail, page_of(zone, whole_pages(zone)));
    ++saved_pages_;
  }
  progress_[zone].saved = table_[zone].written;
}

}  // namespace ssdcosim
