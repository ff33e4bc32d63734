#pragma once

#include <ssdcosim/traces/text/fields.h>
#include <ssdcosim/traces/text/line_reader.h>

#include <optional>

namespace ssdcosim {

/// The lines of a small CSV file of measurements, cut into cells.
class MeasuredTable {
 public:
  explicit MeasuredTable(const std::shared_ptr<traces::InputFile>& file);

  /// Moves to the next line that has cells. False at the end.
  bool next();
  const traces::Fields& cells() const { return cells_; }
  /// Empty past the line's end.
  std::string_view cell(std::size_t place) const {
    return place < cells_.size() ? cells_[place] : "";
  }
  /// Which cell has this name, whatever its case and punctuation.
  std::optional<std::size_t> place_of(std::string_view name) const;
  char separator() const { return separator_; }
  const traces::LineReader& lines() const { return lines_; }

  /// Empty unless the cell is over 0, at most `most`, and a multiple of `step` if that is not 0.
  std::optional<double> number(std::size_t place, double most, double step) const;

 private:
  traces::LineReader lines_;
  char separator_;
  traces::Fields cells_;
};

}  // namespace ssdcosim
