#include <ssdcosim/firmware/recovery/label_map.h>

#include <algorithm>
#include <tuple>

namespace ssdcosim {
namespace {

// A stretch is its block, that block's erase sequence, its first unit and its length. Then come an
// owner and a version for each unit.
constexpr std::uint32_t header_words = 5;
constexpr std::uint32_t entry_words = 3;
constexpr std::uint64_t table_bit = std::uint64_t{1} << 63;

}  // namespace

std::uint64_t LabelMap::pages_for(std::uint64_t units, std::uint64_t blocks) const {
  return divide_up(units * entry_words + blocks * header_words,
                   page_words() - header_words - entry_words);
}

void LabelMap::note_erase(PhysicalBlock block, std::uint64_t erase_sequence) {
  blocks_[block] = {erase_sequence, {}};
}

void LabelMap::note_page(PhysicalPage page, std::span<const UnitLabel> labels) {
  std::vector<Entry>& entries = blocks_[page.block].entries;
  std::size_t unit = std::size_t{page.page} * flash_.units_per_page;
  entries.resize(std::max(entries.size(), unit + flash_.units_per_page));
  for (const UnitLabel& label : labels)
    entries[unit++] = {label.owner, label.table != nullptr, label.version};
  changed_.insert(page.block);
  unsaved_units_ += flash_.units_per_page;
}

std::vector<TableWords> LabelMap::save(bool whole) {
  std::vector<TableWords> pages;
  std::vector<std::uint32_t> words;
  const auto end_page = [&] {
    pages.push_back(std::make_shared<const std::vector<std::uint32_t>>(std::exchange(words, {})));
  };
  const auto list = [&](PhysicalBlock number, Block& block) {
    while (block.saved < block.entries.size()) {
      if (words.size() + header_words + entry_words > page_words()) end_page();
      const auto count = static_cast<std::uint32_t>(
          std::min<std::size_t>(block.entries.size() - block.saved,
                                (page_words() - words.size() - header_words) / entry_words));
      words.push_back(number.value);
      push_long(words, block.erase_sequence);
      words.insert(words.end(), {block.saved, count});
      for (const Entry& entry : std::span(block.entries).subspan(block.saved, count)) {
        words.push_back(entry.owner.value);
        push_long(words, entry.version | (entry.has_table ? table_bit : 0));
      }
      block.saved += count;
    }
  };
  if (whole) {
    for (auto& [number, block] : blocks_) {
      block.saved = 0;
      changed_.insert(number);
    }
  }
  for (const PhysicalBlock number : std::exchange(changed_, {})) list(number, blocks_[number]);
  if (!words.empty()) end_page();
  unsaved_units_ = 0;
  return pages;
}

void LabelMap::load(std::span<const TableWords> pages, std::span<const BlockHead> heads) {
  // By first unit, so that each stretch finds the ones before it in place.
  std::vector<std::tuple<std::uint32_t, std::size_t, std::size_t>> stretches;
  for (std::size_t page = 0; page < pages.size(); ++page) {
    const std::vector<std::uint32_t>& words = *pages[page];
    for (std::size_t at = 0; at < words.size();
         at += header_words + std::size_t{entry_words} * words.at(at + 4)) {
      if (words[at] < heads.size() && heads[words[at]].erase_sequence == long_at(words, at + 1))
        stretches.emplace_back(words.at(at + 3), page, at);
    }
  }
  std::ranges::sort(stretches);
  for (const auto& [first, page, at] : stretches) {
    const std::vector<std::uint32_t>& words = *pages[page];
    std::vector<Entry>& entries = blocks_[PhysicalBlock(words[at])].entries;
    while (entries.size() >= first && entries.size() < std::size_t{first} + words[at + 4]) {
      const std::size_t word = at + header_words + (entries.size() - first) * entry_words;
      const std::uint64_t version = long_at(words, word + 1);
      entries.push_back(
          {LogicalPage(words[word]), (version & table_bit) != 0, version & ~table_bit});
    }
  }
}

bool LabelMap::find(PhysicalPage page, const BlockHead& head, SpareArea& found) const {
  const auto block = blocks_.find(page.block);
  if (block == blocks_.end()) return false;
  const std::vector<Entry>& entries = block->second.entries;
  auto known_pages = static_cast<std::uint32_t>(entries.size() / flash_.units_per_page);
  // A later program that was cut short may have damaged the rest of its word line.
  if (known_pages < head.programmed_pages) known_pages -= known_pages % flash_.bits_per_cell;
  if (page.page >= known_pages) return false;
  found.units.clear();
  for (const Entry& entry : std::span(entries).subspan(
           std::size_t{page.page} * flash_.units_per_page, flash_.units_per_page)) {
    if (entry.has_table) return false;
    found.units.push_back({entry.owner, entry.version});
  }
  return true;
}

}  // namespace ssdcosim
