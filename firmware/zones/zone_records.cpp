#include <ssdcosim/firmware/recovery/survey.h>
#include <ssdcosim/firmware/zones/zone_records.h>

namespace ssdcosim {

ZoneRecords::ZoneRecords(Labels& labels, std::uint32_t zones, LogicalPage first_page,
                         std::uint32_t page_size)
    : labels_(labels), zones_a_page_(page_size / 4 / record_words) {
  for (std::uint32_t index = 0; index < pages_for(zones, page_size); ++index)
    pages_.push_back({first_page + index});
}

std::uint64_t ZoneRecords::reset_version(std::uint32_t zone) const {
  const TableWords& words = pages_[zone / zones_a_page_].table;
  return words ? long_at(*words, std::size_t{zone % zones_a_page_} * record_words) : 0;
}

bool ZoneRecords::is_finished(std::uint32_t zone) const {
  const TableWords& words = pages_[zone / zones_a_page_].table;
  return words && words->at(std::size_t{zone % zones_a_page_} * record_words + 2) != 0;
}

void ZoneRecords::set(std::uint32_t zone, std::uint64_t reset_version, bool is_finished) {
  UnitLabel& page = pages_[zone / zones_a_page_];
  auto words = page.table ? *page.table
                          : std::vector<std::uint32_t>(std::size_t{zones_a_page_} * record_words);
  std::vector<std::uint32_t> record;
  push_long(record, reset_version);
  record.push_back(is_finished ? 1 : 0);
  std::ranges::copy(record, &words.at(std::size_t{zone % zones_a_page_} * record_words));
  page = {page.owner, labels_.new_version(),
          std::make_shared<const std::vector<std::uint32_t>>(std::move(words))};
  unsaved_.insert(zone / zones_a_page_);
}

std::vector<UnitLabel> ZoneRecords::take_unsaved(bool all) {
  std::vector<UnitLabel> taken;
  for (std::uint32_t index = 0; index < pages_.size(); ++index) {
    if (pages_[index].table && (all || unsaved_.contains(index))) taken.push_back(pages_[index]);
  }
  unsaved_.clear();
  return taken;
}

void ZoneRecords::load(const Survey& survey) {
  for (std::uint32_t index = 0; index < pages_.size(); ++index) {
    if (!survey.has_data(pages_[index].owner)) continue;
    pages_[index] = survey.label(pages_[index].owner);
    unsaved_.insert(index);
  }
}

}  // namespace ssdcosim
