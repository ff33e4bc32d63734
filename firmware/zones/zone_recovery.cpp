#include <ssdcosim/firmware/recovery/survey.h>
#include <ssdcosim/firmware/zones/zone_recovery.h>

namespace ssdcosim {

void ZoneRecovery::run() {
  records_.load(survey_);
  std::vector<FoundZone> zones;
  std::uint32_t active = 0;
  for (std::uint32_t number = 0; number < shape_.count; ++number) {
    FoundZone& zone = zones.emplace_back(examine(number));
    // The end of one zone can be lost and the start of the next be saved, so too many can be
    // active.
    if (zone.written > 0 && !zone.is_full && ++active > shape_.most_active) {
      zone.is_full = true;
      records_.note_finish(number);
    }
  }
  survey_.release_emptied();
  // What an active zone leaves in the DRAM is safe only after the flush, so their old blocks go
  // last.
  for (const FoundZone& zone : zones) {
    if (!zone.is_full) continue;
    restore(zone);
    survey_.release_emptied();
  }
  for (const FoundZone& zone : zones) {
    if (!zone.is_full) restore(zone);
  }
  data_.flush();
  for (const LogicalPage page : survey_.own_pages()) survey_.drop(page);
  hal_.drain();
}

ZoneRecovery::FoundZone ZoneRecovery::examine(std::uint32_t zone) {
  const std::uint64_t reset = records_.reset_version(zone);
  const std::uint32_t page_sectors = hal_.page_sectors().value();
  FoundZone found{zone};
  for (std::uint32_t offset = 0; offset < data_.backing_pages_; ++offset) {
    const LogicalPage page = data_.page_of(zone, offset);
    if (!survey_.has_data(page)) continue;
    const UnitLabel label = survey_.label(page);
    const std::uint64_t first = std::uint64_t{offset} * page_sectors;
    if ((found.stored != first && !keeps_frames_) || offset >= data_.capacity_pages_ ||
        label.version < reset) {
      survey_.drop(page);
      continue;
    }
    found.written = first + (label.table ? label.table->at(0) : page_sectors);
    if (found.stored == first) found.stored = found.written;
  }
  const std::span<const KeptSector> all = hal_.kept_sectors();
  const std::uint64_t start = zone * shape_.size;
  for (auto kept = std::ranges::lower_bound(all, Sector(start + found.stored), std::less(),
                                            &KeptSector::sector);
       kept != all.end() && kept->sector.value < start + shape_.capacity; ++kept) {
    if (kept->version < reset) continue;
    found.kept.push_back(*kept);
    found.written = std::max(found.written, kept->sector.value + 1 - start);
  }
  found.is_full = records_.is_finished(zone) || found.written == shape_.capacity;
  return found;
}

void ZoneRecovery::restore(const FoundZone& zone) {
  const std::uint32_t number = zone.number;
  const Divisor by_page = hal_.page_sectors();
  const auto pages = static_cast<std::uint32_t>(divide_up(zone.written, by_page.value()));
  const bool is_over = zone.is_full && zone.written == zone.stored;
  const std::uint32_t in_flash =
      is_over ? pages : static_cast<std::uint32_t>(zone.stored / by_page);
  table_.restore(number, zone.written);
  data_.ftl_.recover_zone(survey_, data_.page_of(number, 0), in_flash, is_over);
  for (std::uint32_t offset = in_flash; offset < pages; ++offset) {
    compose_tail(zone, offset);
    if (offset < data_.whole_pages(number)) data_.program_tail(number, offset);
  }
  if (!zone.is_full) return;
  data_.program_short_tail(number);
  if (pages > 0)
    data_.volume_.flush(
        data_.volume_.block_of(data_.ftl_.place_of(data_.page_of(number, pages - 1))));
  table_.finish(number);
}

void ZoneRecovery::compose_tail(const FoundZone& zone, std::uint32_t offset) {
  const LogicalPage page = data_.page_of(zone.number, offset);
  ZoneData::Progress& progress = data_.progress_[zone.number];
  progress.tail = data_.free_frames_.front();
  data_.free_frames_.pop_front();
  if (survey_.has_data(page)) {
    progress.tail_version = survey_.label(page).version;
    survey_.read(page, progress.tail);
    survey_.drop(page);
  } else {
    hal_.clear(progress.tail, hal_.geometry().whole_page(), no_ticket);
  }
  const std::uint32_t page_sectors = hal_.page_sectors().value();
  const Sector first(zone.number * shape_.size + std::uint64_t{offset} * page_sectors);
  const auto kept_from = [&](Sector sector) {
    return std::ranges::lower_bound(zone.kept, sector, std::less(), &KeptSector::sector);
  };
  const std::span<const KeptSector> kept(kept_from(first), kept_from(first + page_sectors));
  if (kept.empty()) return;
  writes_.emplace_back(kept).post(hal_, progress.tail);
  progress.tail_version = data_.volume_.labels()->new_version();
}

}  // namespace ssdcosim
