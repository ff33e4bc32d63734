#include <ssdcosim/firmware/recovery/survey.h>
#include <ssdcosim/firmware/recovery/trim_map.h>
#include <ssdcosim/firmware/volume/labels.h>

namespace ssdcosim {

TrimMap::TrimMap(Hal& hal, Volume& volume, Ftl& ftl, std::uint32_t host_pages)
    : hal_(hal),
      volume_(volume),
      ftl_(ftl),
      host_pages_(host_pages),
      part_bits_(bits_in_page(ftl.shape().page_size)),
      frame_(hal.reserve_frames(1)) {
  volume_.labels()->on_written = [this](LogicalPage page) { note_written(page); };
}

void TrimMap::record(LogicalPage first, LogicalPage end) {
  for (std::uint32_t page = first.value; page < end.value;) {
    const std::uint32_t index = page / part_bits_;
    Part& part = parts_[index];
    part.words.resize(version_words + part_bits_ / 32);
    for (; page < end.value && page / part_bits_ == index; ++page) {
      if (!is_set(part, page % part_bits_)) flip(part, page % part_bits_);
    }
    write(index, part);
  }
}

void TrimMap::note_written(LogicalPage page) {
  if (page.value >= host_pages_) return;
  const auto part = parts_.find(page.value / part_bits_);
  if (part == parts_.end() || !is_set(part->second, page.value % part_bits_)) return;
  flip(part->second, page.value % part_bits_);
  part->second.has_lost_bits = true;
}

void TrimMap::write(std::uint32_t index, Part& part) {
  Labels& labels = *volume_.labels();
  // A page's bit must stay in the flash until its new data is there, or the old would come back.
  if (std::exchange(part.has_lost_bits, false)) {
    volume_.flush();
    hal_.clear_after_programs(frame_);
  } else {
    hal_.clear(frame_, hal_.geometry().whole_page(), no_ticket);
  }
  auto words = std::make_shared<std::vector<std::uint32_t>>();
  push_long(*words, labels.new_version());
  words->insert(words->end(), part.words.begin() + version_words, part.words.end());
  const PageWrite page{LogicalPage(host_pages_ + index), frame_, hal_.geometry().whole_page(),
                       Cause::mapping};
  labels.set_table(page.page, words);
  ftl_.write({&page, 1});
}

void TrimMap::load(const Survey& survey) {
  for (LogicalPage page(host_pages_); page.value < ftl_.shape().logical_pages; page = page + 1) {
    const TableWords words = survey.has_data(page) ? survey.label(page).table : nullptr;
    if (!words) continue;
    volume_.labels()->set_table(page, words);
    Part& part = parts_[page.value - host_pages_] = {*words};
    part.words.resize(version_words + part_bits_ / 32);
  }
}

bool TrimMap::has_trimmed(LogicalPage page, std::uint64_t version) const {
  const auto part = parts_.find(page.value / part_bits_);
  return part != parts_.end() && is_set(part->second, page.value % part_bits_) &&
         version < long_at(part->second.words, 0);
}

void TrimMap::drop_trimmed(Survey& survey) {
  for (auto& [index, part] : parts_) {
    for (std::uint32_t bit = 0; bit < part_bits_; ++bit) {
      const LogicalPage page(index * part_bits_ + bit);
      if (!is_set(part, bit) || !survey.has_data(page)) continue;
      if (has_trimmed(page, survey.label(page).version)) {
        survey.drop(page);
      } else {
        flip(part, bit);
      }
    }
  }
}

}  // namespace ssdcosim
