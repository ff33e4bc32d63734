#include <ssdcosim/platforms/validate/measured_table.h>
#include <ssdcosim/traces/text/numbers.h>

#include <algorithm>

namespace ssdcosim {
namespace {

char find_separator(const std::shared_ptr<traces::InputFile>& file) {
  constexpr std::size_t most_lines = 500;
  traces::LineReader reader(file);
  std::vector<std::string> all;
  for (std::string_view line; reader.next(line); all.emplace_back(line)) {
    if (all.size() == most_lines) reader.refuse("the file has over 500 rows; split it");
  }
  return traces::guess_separator(all);
}

}  // namespace

MeasuredTable::MeasuredTable(const std::shared_ptr<traces::InputFile>& file)
    : lines_(file), separator_(find_separator(file)) {}

bool MeasuredTable::next() {
  for (std::string_view line; lines_.next(line);) {
    traces::split(line, separator_, cells_);
    if (!cells_.empty()) return true;
  }
  return false;
}

std::optional<std::size_t> MeasuredTable::place_of(std::string_view name) const {
  const auto found = std::find_if(cells_.begin(), cells_.end(), [&](std::string_view text) {
    return traces::words_of(text) == traces::words_of(name);
  });
  if (found == cells_.end()) return std::nullopt;
  return static_cast<std::size_t>(found - cells_.begin());
}

std::optional<double> MeasuredTable::number(std::size_t place, double most, double step) const {
  constexpr std::int64_t billionths = 1'000'000'000;
  traces::Timestamp exact = 0;
  if (traces::parse_decimal(cell(place), billionths, exact) != traces::Flaw::none)
    return std::nullopt;
  const double value = static_cast<double>(exact) / billionths;
  const bool is_in_step = step == 0 || exact % static_cast<std::int64_t>(step * billionths) == 0;
  return value > 0 && value <= most && is_in_step ? std::optional(value) : std::nullopt;
}

}  // namespace ssdcosim
