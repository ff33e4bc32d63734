#include <ssdcosim/traces/formats/block_events.h>
#include <ssdcosim/traces/formats/event_logs.h>
#include <ssdcosim/traces/formats/line_parser.h>

namespace ssdcosim::traces {
namespace {

bool is_device_pair(std::string_view text) {
  const std::size_t comma = text.find(',');
  std::uint64_t number = 0;
  return comma != std::string_view::npos &&
         parse_count(text.substr(0, comma), number) == Flaw::none &&
         parse_count(text.substr(comma + 1), number) == Flaw::none;
}

class BlkparseParser final : public LineParser {
 public:
  BlkparseParser(std::shared_ptr<InputFile> file, char action, std::string layout)
      : LineParser(std::move(file), ' ', std::move(layout)), action_(action) {}

 private:
  enum Column : std::size_t {
    device_at,
    time_at = 3,
    action_at = 5,
    rwbs_at,
    sector_at,
    plus_at,
    count_at
  };

  static char raised(char letter) {
    return static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  }

  bool read(const Fields& fields, Entry& entry) override {
    // blkparse names its input files wherever its buffers happen to put that.
    if (!is_device_pair(fields[device_at]))
      return !equal_ignoring_case(fields[0], "input") && pass_text();
    if (fields.size() <= rwbs_at) refuse("the event is cut short");
    const char action = fields[action_at].size() == 1 ? raised(fields[action_at][0]) : '?';
    if (action != action_ && (action != 'R' || action_ != 'D')) return false;

    if (fields.size() > sector_at && !fields.back().ends_with(']') && fields.size() <= count_at)
      refuse("the event is cut short");
    const bool has_extent =
        fields.size() > count_at && fields[plus_at] == "+" && fields[count_at] != "0";
    const std::optional<Rwbs> rwbs = Rwbs::parse(fields[rwbs_at]);
    if (!rwbs && has_extent) refuse("the operation " + cited(fields[rwbs_at]) + " is unknown");
    if (!rwbs) return false;
    entry = {Kind::flush, fields[device_at], 0, 0, time(fields[time_at], std::chrono::seconds(1))};
    if (has_extent && rwbs->kind) {
      entry.kind = *rwbs->kind;
      set_extent(entry, fields[sector_at], fields[count_at], sector_bytes);
    } else if (!rwbs->flushes) {
      return false;
    }
    if (!requeues_.is_new(action, entry.device, entry.first_sector)) return false;
    if (rwbs->flushes && entry.kind != Kind::flush) flush_first();
    return true;
  }

  Requeues requeues_;
  char action_;
};

}  // namespace

bool is_blkparse_event(const Fields& fields) {
  return fields.size() >= 7 && is_device_pair(fields[0]) && is_number(fields[3]) &&
         fields[5].size() <= 2 && !is_number(fields[5]);
}

std::unique_ptr<Parser> make_blkparse_parser(std::shared_ptr<InputFile> file, char action,
                                             std::string layout) {
  return std::make_unique<BlkparseParser>(std::move(file), action, std::move(layout));
}

}  // namespace ssdcosim::traces
