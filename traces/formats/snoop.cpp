#include <ssdcosim/traces/formats/block_events.h>
#include <ssdcosim/traces/formats/event_logs.h>
#include <ssdcosim/traces/formats/line_parser.h>

namespace ssdcosim::traces {
namespace {

/// How far from the line's end the column is, the last being 1. 0 if there is none of these names.
std::size_t from_end(const Fields& header, std::initializer_list<std::string_view> names) {
  for (std::size_t column = 0; column < header.size(); ++column) {
    for (const std::string_view name : names) {
      if (equal_ignoring_case(header[column], name)) return header.size() - column;
    }
  }
  return 0;
}

/// The tables of biosnoop and iosnoop. A command's name may have blanks, so all but the time is
/// found from the line's end.
class SnoopParser final : public LineParser {
 public:
  SnoopParser(std::shared_ptr<InputFile> file, std::string layout)
      : LineParser(std::move(file), ' ', std::move(layout)) {}

 private:
  struct Places {
    std::size_t device = 0;
    std::size_t type = 0;
    std::size_t sector = 0;
    std::size_t bytes = 0;
    std::size_t latency = 0;
    std::size_t queued = 0;
    bool has_start = false;
    bool has_end = false;
  };

  void take_header(const Fields& names) {
    places_ = {from_end(names, {"disk", "dev"}),
               from_end(names, {"t", "type"}),
               from_end(names, {"sector", "block"}),
               from_end(names, {"bytes"}),
               from_end(names, {"lat(ms)", "latms"}),
               from_end(names, {"que(ms)"}),
               from_end(names, {"starts"}) == names.size(),
               from_end(names, {"ends", "time(s)"}) == names.size()};
  }

  bool read(const Fields& fields, Entry& entry) override {
    if (!snoop_format(fields).empty()) {
      take_header(fields);
      return false;
    }
    if (from_end(fields, {"lost"}) > 0 && count_numbers(fields) < 2)
      return leave_out("say that the tracer lost events");
    if (places_.type == 0 || (count_numbers(fields) < 2 && !is_number(fields.front())))
      return places_.type != 0 && fields.front().starts_with("Tracing") ? false : pass_text();
    if (fields.size() <= std::max(places_.device, places_.type) ||
        fields.size() < std::max({places_.sector, places_.bytes, places_.latency, places_.queued}))
      refuse("the line is cut short");
    const auto at = [&](std::size_t place) { return fields[fields.size() - place]; };
    const std::optional<Rwbs> rwbs = Rwbs::parse(at(places_.type));
    if (!rwbs) refuse("the operation " + cited(at(places_.type)) + " is unknown");
    // biosnoop can leave the disk of a flush blank, which puts the process's number in its place.
    if (!is_number(at(places_.device))) device_ = at(places_.device);
    entry = {Kind::flush, device_, 0, 0, issue_time(fields)};
    if (!rwbs->kind || at(places_.bytes) == "0") {
      return (!device_.empty() && (rwbs->flushes || at(places_.sector) == no_sector)) ||
             leave_out("move no data");
    }
    entry.kind = *rwbs->kind;
    if (const char* what = entry.set_extent(count(at(places_.sector), "offset"), sector_bytes,
                                            count(at(places_.bytes), "size"), 1))
      refuse(Flaw::too_large, what,
             at(what == std::string_view("size") ? places_.bytes : places_.sector));
    if (rwbs->flushes) flush_first();
    return true;
  }

  /// A line is printed when its request completes.
  Timestamp issue_time(const Fields& fields) const {
    if (!places_.has_start && !places_.has_end) return 0;
    Timestamp stamp = time(fields.front(), std::chrono::seconds(1));
    for (const std::size_t place : {places_.latency, places_.queued}) {
      if (places_.has_start || place == 0) continue;
      // A time that the tracer does not know is negative.
      const std::string_view spent = fields[fields.size() - place];
      if (!spent.starts_with('-')) stamp -= time(spent, std::chrono::milliseconds(1));
    }
    return stamp;
  }

  static constexpr std::string_view no_sector = "18446744073709551615";

  Places places_;
  std::string device_;
};

}  // namespace

std::string_view snoop_format(const Fields& header) {
  const auto has = [&](std::string_view name) { return from_end(header, {name}) > 0; };
  if (!has("comm") || !has("bytes")) return "";
  if (has("disk") && has("t") && has("sector")) return "biosnoop";
  return has("dev") && has("type") && has("block") ? "iosnoop" : "";
}

std::unique_ptr<Parser> make_snoop_parser(std::shared_ptr<InputFile> file, std::string layout) {
  return std::make_unique<SnoopParser>(std::move(file), std::move(layout));
}

}  // namespace ssdcosim::traces
