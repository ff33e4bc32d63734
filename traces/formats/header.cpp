#include <ssdcosim/traces/formats/column_names.h>

#include <fmt/format.h>

#include <algorithm>

namespace ssdcosim::traces {
namespace {

using Role = std::size_t Columns::*;
using Words = std::vector<std::string>;

bool has_any(const Words& words, std::initializer_list<std::string_view> wanted) {
  return std::find_first_of(words.begin(), words.end(), wanted.begin(), wanted.end()) !=
         words.end();
}

/// A column such as "is_write" holds 1 for what it names.
Columns::Direction direction_named(const Words& words) {
  const bool writes = has_any(words, {"write", "iswrite"});
  if (writes == has_any(words, {"read", "isread"})) return Columns::Direction::word;
  return writes ? Columns::Direction::zero_reads : Columns::Direction::odd_reads;
}

Role role_named(std::string_view name) {
  const Words words = words_of(name);
  if (has_any(words, {"response", "duration", "latency", "elapsed"})) return nullptr;
  if (has_any(words, {"size", "length", "len", "count", "iosize", "bcount"})) return &Columns::size;
  if (has_any(words, {"offset", "lba", "sector", "address", "addr", "blkno", "byteoffset"}))
    return &Columns::offset;
  if (has_any(words, {"time", "timestamp", "ts", "arrival"})) return &Columns::time;
  if (has_any(words, {"operation", "op", "opcode", "type", "iotype", "rw", "direction", "flags"}))
    return &Columns::operation;
  if (has_any(words, {"device", "dev", "devno", "disk", "disknumber", "lun", "volume", "volumeid",
                      "unit", "asu"}))
    return &Columns::device;
  if (has_any(words, {"sectors", "bytes"})) return &Columns::size;
  return direction_named(words) != Columns::Direction::word ? &Columns::operation : nullptr;
}

void read_units(Columns& columns, const Fields& header) {
  using namespace std::chrono_literals;
  const auto words_at = [&](std::size_t column) {
    return column < header.size() ? words_of(header[column]) : Words();
  };
  const auto bytes_of = [](const Words& words) -> std::uint64_t {
    if (has_any(words, {"bytes", "byte", "byteoffset"})) return 1;
    if (has_any(words, {"kib", "kb"})) return 1024;
    return has_any(words, {"sectors", "sector", "lba"}) ? sector_bytes : 0;
  };
  columns.offset_unit = bytes_of(words_at(columns.offset));
  columns.size_unit = bytes_of(words_at(columns.size));
  columns.direction = direction_named(words_at(columns.operation));
  const Words time = words_at(columns.time);
  if (has_any(time, {"s", "sec", "seconds"})) columns.time_unit = 1s;
  if (has_any(time, {"ms", "msec", "milliseconds"})) columns.time_unit = 1ms;
  if (has_any(time, {"us", "usec", "microseconds"})) columns.time_unit = 1us;
  if (has_any(time, {"ns", "nsec", "nanoseconds"}))
    columns.time_unit = has_any(time, {"100"}) ? 100ns : 1ns;
}

std::size_t find_column(std::string_view name, const Fields& header) {
  constexpr std::uint64_t most_columns = 65536;
  std::uint64_t number = 0;
  if (parse_count(name, number) == Flaw::none && number >= 1 && number <= most_columns)
    return number - 1;
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (words_of(header[column]) == words_of(name)) return column;
  }
  throw TraceError(
      fmt::format("trace.columns: the file's header has no column {}; give one of its names, or a "
                  "number from 1",
                  cited(name)));
}

}  // namespace

Columns columns_from_header(const Fields& header) {
  Columns columns;
  for (std::size_t column = 0; column < header.size(); ++column) {
    const Role role = role_named(header[column]);
    if (role == nullptr || columns.*role != Columns::absent) continue;
    columns.*role = column;
    columns.count = column + 1;
  }
  read_units(columns, header);
  return columns;
}

Columns columns_from_mapping(std::string_view mapping, const Fields& header) {
  Columns columns;
  Fields parts;
  split(mapping, mapping.find(',') == std::string_view::npos ? ' ' : ',', parts);
  for (std::size_t index = 0; index < parts.size(); ++index) {
    const std::size_t equals = parts[index].find('=');
    const std::string_view name = parts[index].substr(0, equals);
    if (words_of(name).empty()) continue;
    const Role role = role_named(name);
    if (role == nullptr || columns.*role != Columns::absent) {
      throw TraceError(
          fmt::format("trace.columns cannot have {}; it takes time, device, offset, size and "
                      "operation once each, and - for any other column",
                      cited(name)));
    }
    columns.*role = equals == std::string_view::npos
                        ? index
                        : find_column(trimmed(parts[index].substr(equals + 1)), header);
    columns.count = std::max(columns.count, columns.*role + 1);
  }
  if (!columns.is_complete()) {
    throw TraceError(
        "trace.columns needs at least offset, size and operation, as in "
        "time,-,operation,offset,size");
  }
  read_units(columns, header);
  return columns;
}

}  // namespace ssdcosim::traces
