#include <ssdcosim/traces/text/names.h>
#include <ssdcosim/traces/text/numbers.h>

#include <algorithm>
#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

namespace ssdcosim::traces {

std::string canonical_name(std::string_view name) {
  // A comma parts a major number from a minor one.
  std::uint64_t number = 0;
  if (name.find_first_not_of("0123456789.") == std::string_view::npos &&
      parse_count(name, number) == Flaw::none)
    return std::to_string(number);
  if (std::all_of(name.begin(), name.end(), [](char each) { return (each & 0x80) == 0; }))
    return std::string(name);
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* composer = icu::Normalizer2::getNFCInstance(status);
  std::string composed;
  icu::StringByteSink<std::string> sink(&composed);
  if (composer != nullptr)
    composer->normalizeUTF8(0, {name.data(), static_cast<std::int32_t>(name.size())}, sink, nullptr,
                            status);
  return U_SUCCESS(status) != 0 ? composed : std::string(name);
}

}  // namespace ssdcosim::traces
