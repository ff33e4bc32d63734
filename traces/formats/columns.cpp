#include <ssdcosim/traces/formats/block_events.h>
#include <ssdcosim/traces/formats/columns.h>
#include <ssdcosim/traces/formats/line_parser.h>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace ssdcosim::traces {
namespace {

struct Problem {
  Flaw flaw = Flaw::none;
  std::string_view what{};
  std::string_view text{};
};

std::optional<Kind> kind_of_word(std::string_view text) {
  using enum Kind;
  static constexpr std::array<std::pair<std::string_view, Kind>, 11> words{{{"r", read},
                                                                            {"w", write},
                                                                            {"read", read},
                                                                            {"write", write},
                                                                            {"trim", trim},
                                                                            {"discard", trim},
                                                                            {"unmap", trim},
                                                                            {"flush", flush},
                                                                            {"sync", flush},
                                                                            {"rd", read},
                                                                            {"wr", write}}};
  for (const auto& [word, kind] : words) {
    if (equal_ignoring_case(text, word)) return kind;
  }
  for (std::size_t kind = 0; text.size() > 4 && kind < kind_words.size(); ++kind) {
    if (equal_ignoring_case(text, kind_words[kind])) return static_cast<Kind>(kind);
  }
  // Linux's letters. One that both flushes and writes would be two requests.
  const std::optional<Rwbs> rwbs = Rwbs::parse(text);
  if (!rwbs || text.size() > 4 || lowered(text.back()) == text.back() ||
      (rwbs->flushes && rwbs->kind))
    return std::nullopt;
  return rwbs->flushes ? flush : rwbs->kind;
}

std::optional<Kind> kind_of_opcode(std::uint64_t code) {
  for (const std::uint64_t read : {0x08U, 0x28U, 0x88U, 0xa8U}) {
    if (code == read) return Kind::read;
    if (code == read + 2) return Kind::write;
  }
  return code == 0x35 || code == 0x91 ? std::optional(Kind::flush) : std::nullopt;
}

bool has_its_count(const Columns& columns, const Fields& fields) {
  if (fields.size() <= columns.count) return fields.size() == columns.count;
  return columns.quirk == Columns::more_may_follow ||
         columns.quirk == Columns::name_may_have_blanks || columns.quirk == Columns::user_defined ||
         fields[columns.count].starts_with('#');
}

Problem read_columns(const Columns& columns, const Fields& fields, Entry& entry) {
  const std::size_t shift =
      columns.quirk == Columns::name_may_have_blanks ? fields.size() - columns.count : 0;
  const auto field = [&](std::size_t column) {
    return fields[column > 2 ? column + shift : column];
  };
  const std::optional<Kind> kind = kind_of(field(columns.operation), columns.direction);
  if (!kind) return {Flaw::malformed, "operation", field(columns.operation)};
  entry.kind = *kind;

  std::uint64_t offset = 0;
  std::uint64_t size = 0;
  if (columns.device != Columns::absent) {
    entry.device = field(columns.device);
    if (columns.quirk != Columns::user_defined && parse_count(entry.device, size) != Flaw::none)
      return {Flaw::malformed, "device", entry.device};
  }
  if (const Flaw flaw = parse_count(field(columns.offset), offset); flaw != Flaw::none)
    return {flaw, "offset", field(columns.offset)};
  if (const Flaw flaw = parse_count(field(columns.size), size); flaw != Flaw::none)
    return {flaw, "size", field(columns.size)};
  if (const char* what = entry.set_extent(offset, columns.offset_unit, size, columns.size_unit)) {
    return {Flaw::too_large, what,
            field(what == std::string_view("size") ? columns.size : columns.offset)};
  }
  if (columns.time == Columns::absent) return {};
  return {parse_decimal(field(columns.time), columns.time_unit.count(), entry.time), "time",
          field(columns.time)};
}

class ColumnParser final : public LineParser {
 public:
  ColumnParser(std::shared_ptr<InputFile> file, char separator, const Columns& columns,
               std::string layout)
      : LineParser(std::move(file), separator, std::move(layout)), columns_(columns) {}

 private:
  /// One separator between fields, and nothing but digits and a point in the numbers.
  bool read_plain(std::string_view line, Entry& entry) override {
    if (!may_be_plain_ || !split_plain(line)) return false;
    const PlainField& offset = plain_[columns_.offset];
    const PlainField& size = plain_[columns_.size];
    const PlainField& operation = plain_[columns_.operation];
    const std::optional<Kind> kind = kind_of(operation.text, columns_.direction);
    if (!kind || !offset.is_whole || !size.is_whole ||
        entry.set_extent(offset.value, columns_.offset_unit, size.value, columns_.size_unit) !=
            nullptr)
      return false;
    entry.kind = *kind;
    if (columns_.device != Columns::absent) {
      if (!plain_[columns_.device].is_whole) return false;
      entry.device = plain_[columns_.device].text;
      if (columns_.quirk == Columns::has_host) add_host(plain_[columns_.device - 1].text, entry);
    }
    if (columns_.time == Columns::absent) return true;
    const PlainField& time = plain_[columns_.time];
    entry.time = Timestamp{time.value} * columns_.time_unit.count();
    return time.is_whole ||
           parse_decimal(time.text, columns_.time_unit.count(), entry.time) == Flaw::none;
  }

  bool split_plain(std::string_view line) {
    const char mark = separator();
    const char* at = line.data();
    const char* const end = at + line.size();
    for (PlainField *field = plain_.data(), *const last = field + columns_.count - 1;;
         ++field, ++at) {
      const char* const start = at;
      std::uint64_t value = 0;
      for (std::uint64_t digit = 0;
           at != end && (digit = static_cast<std::uint64_t>(*at - '0')) <= 9; ++at)
        value = value * 10 + digit;
      const bool is_whole = at == end || *at == mark;
      for (; at != end && *at != mark; ++at) {
        if (*at <= '\'') return false;
      }
      field->text = std::string_view(start, at);
      field->value = value;
      field->is_whole = is_whole && field->text.size() <= most_digits;
      if (at == start) return false;
      if (at == end || field == last) return at == end && field == last;
    }
  }

  bool read(const Fields& given, Entry& entry) override {
    const Fields& fields = columns_.empty != 0 || columns_.group_mark != 0 ? tidied(given) : given;
    if (fields.empty()) return false;
    if (!has_its_count(columns_, fields)) {
      if (is_text(fields)) return pass_text();
      refuse(
          fmt::format("{} columns where {} are needed{}", fields.size(), columns_.count,
                      fields.size() < columns_.count ? ", so the last is empty or missing" : ""));
    }
    const Problem problem = read_columns(columns_, fields, entry);
    if (problem.flaw == Flaw::none) {
      complete(fields, entry);
      return true;
    }
    if (is_text(fields)) return pass_text();
    if (problem.what != "operation") refuse(problem.flaw, problem.what, problem.text);
    if (columns_.direction == Columns::Direction::scsi && problem.text.size() <= 2)
      return leave_out("have an opcode that moves no data");
    if (columns_.quirk != Columns::may_lack_operation || !problem.text.empty()) {
      refuse(fmt::format("the operation {} is neither a read nor a write{}", cited(problem.text),
                         is_number(problem.text)
                             ? " (trace.read_flag says which number is a read)"
                             : " (zone commands are spelt as in zone-append and zone-reset)"));
    }
    return leave_out("name no operation");
  }

  void complete(const Fields& fields, Entry& entry) {
    // Where commas part the columns, one within a number is no decimal comma.
    const std::string_view time = columns_.time < fields.size() ? fields[columns_.time] : "";
    if (separator() == ',' && time.find(',') != std::string_view::npos && has_digit_groups(time))
      refuse(Flaw::grouped, "time", time);

    if (columns_.quirk == Columns::has_host) add_host(fields[columns_.device - 1], entry);
    entry.placement = placement_in(fields);
    if (columns_.has_gaps) entry.time = now_ = std::min(now_ + entry.time, Timestamp{1} << 100);
    if (columns_.expects_whole_sectors) check_whole_sectors(fields[columns_.size]);
  }

  /// A read may leave it blank.
  std::uint8_t placement_in(const Fields& fields) const {
    if (columns_.placement >= fields.size() || fields[columns_.placement].empty()) return 0;
    const std::uint64_t handle = count(fields[columns_.placement], "placement handle");
    if (handle > 127) refuse("a placement handle is 0 to 127");
    return static_cast<std::uint8_t>(handle);
  }

  const Fields& tidied(const Fields& given) {
    tidy_ = given;
    drop_empty(tidy_, columns_.empty);
    std::string* digits = ungrouped_.data();
    for (const std::size_t column : {columns_.time, columns_.offset, columns_.size}) {
      if (columns_.group_mark == 0 || column >= tidy_.size()) continue;
      *digits = without_groups(tidy_[column], columns_.group_mark);
      tidy_[column] = *digits++;
    }
    return tidy_;
  }

  void check_whole_sectors(std::string_view size) const {
    if (count(size, "size") % sector_bytes == 0) return;
    throw TraceError(fmt::format(
        "{}: the first sizes were all multiples of 512 and so seemed to be bytes, but {} is not; "
        "say which they are with --set trace.size_unit and trace.offset_unit, as 1B or 512B",
        place(position()), cited(size)));
  }

  void add_host(std::string_view host, Entry& entry) {
    device_.resize(host.size() + 1 + entry.device.size());
    const auto after_host = std::transform(host.begin(), host.end(), device_.begin(), lowered);
    *after_host = '_';
    std::copy(entry.device.begin(), entry.device.end(), after_host + 1);
    entry.device = device_;
  }

  /// A damaged record must not pass for a title or a summary.
  bool is_text(const Fields& fields) const {
    const std::size_t numbers = count_numbers(fields);
    if (resembles_record()) return false;
    if (is_number(fields.front()))
      return !has_records() && 2 * numbers <= fields.size() && fields.size() != columns_.count;
    return names_a_total(fields.front()) || fields.size() != columns_.count || numbers < 2;
  }

  struct PlainField {
    std::string_view text;
    std::uint64_t value;
    bool is_whole;
  };

  std::array<PlainField, 12> plain_{};
  Columns columns_;
  std::string device_;
  bool may_be_plain_ = columns_.count <= plain_.size() && !columns_.has_gaps &&
                       columns_.group_mark == 0 && !columns_.expects_whole_sectors &&
                       columns_.empty == 0 && columns_.placement == Columns::absent;
  Fields tidy_;
  std::array<std::string, 3> ungrouped_;
  Timestamp now_ = 0;
};

}  // namespace

std::optional<Kind> kind_of(std::string_view text, Columns::Direction direction) {
  using enum Columns::Direction;
  if (direction == word) return kind_of_word(text);
  std::uint64_t flags = 0;
  const bool is_digit = text.size() == 1 && read_digits(text, flags) == 1;
  if (!is_digit && parse_hexadecimal(text, flags) != Flaw::none &&
      parse_count(text, flags) != Flaw::none) {
    flags = equal_ignoring_case(text, "true") ? 1 : 0;
    if (flags == 0 && !equal_ignoring_case(text, "false")) return std::nullopt;
  }
  if (direction == scsi) return kind_of_opcode(flags);
  if (direction == zero_reads && flags > 1) return std::nullopt;
  return (flags % 2 == 1) == (direction == odd_reads) ? Kind::read : Kind::write;
}

void drop_empty(Fields& fields, std::uint64_t empty) {
  for (std::size_t column = std::min<std::size_t>(fields.size(), 64); column-- > 0;) {
    if ((empty >> column & 1) != 0 && fields[column].empty())
      fields.erase(fields.begin() + static_cast<std::ptrdiff_t>(column));
  }
}

std::string Columns::misfit(const Fields& fields) const {
  Entry entry;
  if (!has_its_count(*this, fields))
    return fmt::format("it has {} columns where {} are needed", fields.size(), count);
  const Problem problem = read_columns(*this, fields, entry);
  if (problem.flaw != Flaw::malformed) return "";
  return problem.what == "operation"
             ? fmt::format("the operation {} is neither a read nor a write", cited(problem.text))
             : describe_flaw(problem.flaw, problem.what, problem.text);
}

std::unique_ptr<Parser> make_column_parser(std::shared_ptr<InputFile> file, char separator,
                                           const Columns& columns, std::string layout) {
  return std::make_unique<ColumnParser>(std::move(file), separator, columns, std::move(layout));
}

}  // namespace ssdcosim::traces
