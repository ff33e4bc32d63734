#pragma once

#include <ssdcosim/traces/text/numbers.h>

#include <functional>
#include <memory>

namespace ssdcosim::traces {

/// A request as its file states it.
struct Entry {
  Kind kind = Kind::read;
  /// Lasts until the parser's next call.
  std::string_view device;
  std::uint64_t first_sector = 0;
  std::uint64_t sectors = 0;
  Timestamp time = 0;
  std::uint8_t placement = 0;

  /// Widens the range to whole sectors. Returns which of "offset" and "size" is impossibly large,
  /// or null.
  const char* set_extent(std::uint64_t offset, std::uint64_t offset_unit, std::uint64_t size,
                         std::uint64_t size_unit) {
    constexpr std::uint64_t largest_offset = std::uint64_t{1} << 60;
    if (Timestamp{offset} * offset_unit > largest_offset) return "offset";
    if (Timestamp{size} * size_unit > largest_request_bytes) return "size";
    const std::uint64_t first_byte = offset * offset_unit;
    first_sector = first_byte / sector_bytes;
    sectors = size == 0 ? 0 : (first_byte + size * size_unit - 1) / sector_bytes + 1 - first_sector;
    return nullptr;
  }
};

/// A record that cannot be. The parser can go on after it.
class BadRecord : public TraceError {
 public:
  explicit BadRecord(const std::string& message, std::uint64_t line_count = 1)
      : TraceError(message), lines(line_count) {}

  std::uint64_t lines;
};

/// Reads one format.
class Parser {
 public:
  virtual ~Parser() = default;

  /// False at the end. Throws `BadRecord` or another `TraceError`.
  virtual bool next(Entry& entry) = 0;
  /// Of the last entry.
  virtual std::uint64_t position() const = 0;
  /// A position for a message, with the file's name.
  virtual std::string place(std::uint64_t position) const = 0;
  /// Tells what was passed over for not being a request.
  virtual void tell_omissions(const Notify& /*notify*/) const {}
};

/// Makes a parser at the start of a file.
using ParserFactory = std::function<std::unique_ptr<Parser>()>;

}  // namespace ssdcosim::traces
