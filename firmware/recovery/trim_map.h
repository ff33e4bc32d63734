#pragma once

#include <ssdcosim/firmware/ftl/ftl.h>

#include <map>

namespace ssdcosim {

class Survey;

/// Keeps trimmed pages from coming back in a recovery. It has a bit for each page of the host's,
/// set while that is trimmed. The FTL stores it in logical pages past the host's last.
class TrimMap {
 public:
  static std::uint32_t pages_for(std::uint32_t host_pages, std::uint32_t page_size) {
    return static_cast<std::uint32_t>(divide_up(host_pages, bits_in_page(page_size)));
  }

  TrimMap(Hal& hal, Volume& volume, Ftl& ftl, std::uint32_t host_pages);

  /// Call it before the FTL trims the pages, as it could then erase them at any time.
  void record(LogicalPage first, LogicalPage end);

  void load(const Survey& survey);
  /// Whether the loaded map says that data of this version has been trimmed.
  bool has_trimmed(LogicalPage page, std::uint64_t version) const;
  void drop_trimmed(Survey& survey);

 private:
  /// It is stored as the version at which it was true, and then its bits.
  struct Part {
    std::vector<std::uint32_t> words;
    bool has_lost_bits = false;
  };
  static constexpr std::uint32_t version_words = 2;

  static std::uint32_t bits_in_page(std::uint32_t page_size) {
    return 8 * page_size - 32 * version_words;
  }
  static bool is_set(const Part& part, std::uint32_t bit) {
    return (part.words[version_words + bit / 32] >> bit % 32 & 1) != 0;
  }
  static void flip(Part& part, std::uint32_t bit) {
    part.words[version_words + bit / 32] ^= 1U << bit % 32;
  }
  void note_written(LogicalPage page);
  void write(std::uint32_t index, Part& part);

  Hal& hal_;
  Volume& volume_;
  Ftl& ftl_;
  std::uint32_t host_pages_;
  std::uint32_t part_bits_;
  Frame frame_;
  std::map<std::uint32_t, Part> parts_;
};

}  // namespace ssdcosim
