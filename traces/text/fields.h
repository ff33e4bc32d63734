#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ssdcosim::traces {

using Fields = std::vector<std::string_view>;

/// Spaces and all control characters.
constexpr bool is_blank(char character) { return static_cast<unsigned char>(character) <= ' '; }

constexpr std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

/// Splits at `separator`, or at runs of blanks if that is a space. Padding, quotes and empty fields
/// at the end go.
void split(std::string_view line, char separator, Fields& fields);
/// The separator that puts the most digits of these lines into numbers.
char guess_separator(const std::vector<std::string>& lines);

constexpr char lowered(char character) {
  return character >= 'A' && character <= 'Z' ? static_cast<char>(character - 'A' + 'a')
                                              : character;
}
bool equal_ignoring_case(std::string_view text, std::string_view lower_case);
/// The runs of letters and digits, in lower case.
std::vector<std::string> words_of(std::string_view text);
/// Whether a row that starts so sums up the others.
bool names_a_total(std::string_view text);
/// A user's text for a message: quoted, escaped and not too long.
std::string cited(std::string_view text);

}  // namespace ssdcosim::traces
