#pragma once

#include <ssdcosim/traces/formats/parser.h>

#include <boost/circular_buffer.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

#include <optional>

namespace ssdcosim::traces {

/// Which of a file's records count.
struct Selection {
  /// Empty for all.
  std::string device{};
  /// From the first record.
  Picoseconds start{};
  Picoseconds end = Picoseconds::max();
  std::uint64_t most_records = ~std::uint64_t{0};
  /// Time may step back by this much.
  Picoseconds reorder_window = std::chrono::seconds(10);
  bool skips_bad_lines = false;
};

/// Passes on the selected records of a file in the file's order, and stops at or skips the
/// impossible ones. Devices are numbered as they appear. Times count from the first record, and can
/// be negative.
class Screen final : public Source {
 public:
  Screen(std::unique_ptr<Parser> parser, Selection selection)
      : parser_(std::move(parser)), selection_(std::move(selection)) {}

  bool next(Record& record) override;

  /// Those that were not selected too.
  const std::vector<std::string>& devices() const { return devices_; }
  std::uint64_t skipped_lines() const { return skipped_lines_; }
  void tell_omissions(const Notify& notify) const;

 private:
  struct Item {
    Record record;
    Timestamp time;
    std::uint64_t position;
  };

  void read_ahead(std::size_t count);
  std::uint64_t number_of(std::string_view device);
  /// Null if the time is possible.
  const char* fault_in_time(Timestamp time) const;
  void reject(const BadRecord& problem);

  std::unique_ptr<Parser> parser_;
  Selection selection_;
  boost::circular_buffer<Item> ahead_{16};
  bool at_end_ = false;
  /// The median of the first times, as the very first may be a stray one.
  std::optional<Timestamp> typical_;
  std::optional<Timestamp> origin_;
  Timestamp latest_ = 0;
  std::vector<std::string> devices_;
  std::vector<bool> is_selected_;
  boost::unordered_flat_map<std::string, std::uint64_t> device_numbers_;
  std::string last_spelling_;
  std::uint64_t last_device_ = 0;
  std::uint64_t passed_ = 0;
  std::uint64_t skipped_lines_ = 0;
  std::string first_skipped_;
};

}  // namespace ssdcosim::traces
