#include <ssdcosim/firmware/settings.h>
#include <ssdcosim/platforms/config/key.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/trim.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace ssdcosim {
namespace {

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char character : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i <= to.size(); ++i) {
      const std::size_t replaced = diagonal + (character == to[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

bool holds(const std::vector<std::string>& words, std::string_view word) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

}  // namespace

Value Key::parse(std::string_view text) const {
  const std::string given = boost::trim_copy(std::string(text));
  const std::string word = boost::to_lower_copy(given);
  if (quantity == Quantity::text) {
    if (given.empty()) throw ConfigError("it takes some text, or " + preset);
    return {.word = word == preset ? word : given};
  }
  if (word != "%" && holds(words, word)) return {.word = word};
  if (quantity == Quantity::none) {
    throw ConfigError(
        fmt::format("did you mean {}? It takes {}", nearest(word, words), accepted()));
  }
  if (given.ends_with('%') && holds(words, "%")) {
    const std::optional<double> share = parse_quantity(given, Quantity::ratio);
    if (share && *share > 0 && *share <= 1) return {"", *share, true};
  } else if (const std::optional<double> number = parse_quantity(given, quantity)) {
    if (*number >= parse_quantity(least, quantity).value() * (1 - 1e-15) &&
        *number <= parse_quantity(most, quantity).value() * (1 + 1e-15)) {
      return {"", *number + 0.0};
    }
  }
  throw ConfigError(fmt::format(
      "it takes {} from {}{}", describe_quantity(quantity), accepted(),
      given.find(',') == std::string::npos ? "" : "; write a decimal point, and no digit groups"));
}

std::string Key::format(const Value& value) const {
  if (!value.word.empty()) return value.word;
  if (value.share) return fmt::format("{:.12g}%", value.number * 100);
  return format_quantity(value.number, quantity);
}

std::string Key::accepted() const {
  if (quantity == Quantity::text) return "text";
  if (quantity == Quantity::none) return fmt::format("{}", fmt::join(words, ", "));
  std::string text = fmt::format("{} to {}", least, most);
  for (const std::string& word : words) text += ", or " + (word == "%" ? "a percentage" : word);
  return text;
}

Key choice_key(std::string name, std::vector<std::string> words, std::string help) {
  std::string preset = words.front();
  return {std::move(name), Quantity::none,  std::move(preset), "", "",
          std::move(help), std::move(words)};
}

Key flag_key(std::string name, bool preset, std::string help) {
  Key key = choice_key(std::move(name), {"false", "true"}, std::move(help));
  if (preset) key.preset = "true";
  return key;
}

std::string nearest(std::string_view text, const std::vector<std::string>& candidates) {
  const std::string typed = boost::to_lower_copy(std::string(text.substr(0, 200)));
  const auto last_part = [](std::string_view name) { return name.substr(name.rfind('.') + 1); };
  // A key that is right but for its section is as near as one with a slip of two letters.
  // Among equals, one with the right first letter is nearer.
  const auto distance = [&](const std::string& candidate) {
    return std::pair(std::min(edit_distance(typed, candidate),
                              edit_distance(last_part(typed), last_part(candidate)) + 2),
                     !candidate.starts_with(typed.substr(0, 1)));
  };
  return *std::min_element(candidates.begin(), candidates.end(),
                           [&](const std::string& left, const std::string& right) {
                             return distance(left) < distance(right);
                           });
}

}  // namespace ssdcosim
