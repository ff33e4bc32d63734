#pragma once

#include <ssdcosim/firmware/volume/labels.h>

#include <set>

namespace ssdcosim {

class Survey;

/// What a zone's data cannot tell a recovery: when the zone was last reset, and whether it has been
/// finished. The flush log stores these records, in pages past the last logical one.
class ZoneRecords {
 public:
  static std::uint64_t pages_for(std::uint64_t zones, std::uint32_t page_size) {
    return divide_up(zones, page_size / 4 / record_words);
  }

  ZoneRecords(Labels& labels, std::uint32_t zones, LogicalPage first_page, std::uint32_t page_size);

  void note_reset(std::uint32_t zone) { set(zone, labels_.new_version(), false); }
  void note_finish(std::uint32_t zone) { set(zone, reset_version(zone), true); }
  /// Data of lower versions is from before the reset.
  std::uint64_t reset_version(std::uint32_t zone) const;
  bool is_finished(std::uint32_t zone) const;

  std::size_t unsaved_pages() const { return unsaved_.size(); }
  /// The pages that changed since the last call, or all.
  std::vector<UnitLabel> take_unsaved(bool all);
  /// Takes the pages over, and leaves them unsaved.
  void load(const Survey& survey);

 private:
  static constexpr std::uint32_t record_words = 3;

  void set(std::uint32_t zone, std::uint64_t reset_version, bool is_finished);

  Labels& labels_;
  std::uint32_t zones_a_page_;
  /// One with no table has never changed.
  std::vector<UnitLabel> pages_;
  std::set<std::uint32_t> unsaved_;
};

}  // namespace ssdcosim
