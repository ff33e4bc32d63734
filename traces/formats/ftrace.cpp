#include <ssdcosim/traces/formats/block_events.h>
#include <ssdcosim/traces/formats/event_logs.h>
#include <ssdcosim/traces/formats/line_parser.h>

namespace ssdcosim::traces {
namespace {

bool is_stamp(std::string_view field) {
  return field.ends_with(':') && is_number(field.substr(0, field.size() - 1));
}

/// perf puts "block:" before the name.
char action_of_event(std::string_view field) {
  if (field.ends_with("block_bio_queue:")) return 'Q';
  if (field.ends_with("block_rq_issue:")) return 'D';
  if (field.ends_with("block_rq_requeue:")) return 'R';
  return field.ends_with("block_rq_complete:") ? 'C' : '\0';
}

/// As in "app-9 [000] d... 5.0001: block_rq_issue: 8,0 WS 8192 () 2000 + 16 [app]". The task's name
/// may have blanks, and the fields between the letters and the sector differ between kernels.
class FtraceParser final : public LineParser {
 public:
  FtraceParser(std::shared_ptr<InputFile> file, char action, std::string layout)
      : LineParser(std::move(file), ' ', std::move(layout)), action_(action) {}

 private:
  bool read(const Fields& fields, Entry& entry) override {
    const auto event = std::find_if(fields.begin(), fields.end(), action_of_event);
    const auto stamp = std::find_if(std::make_reverse_iterator(event), fields.rend(), is_stamp);
    if (event == fields.end())
      return stamp == fields.rend() &&
             leave_out("are no events, such as titles, stacks or word of lost events");
    const char action = action_of_event(*event);
    if (action != action_ && (action != 'R' || action_ != 'D')) return false;
    const auto plus = std::find(event, fields.end(), "+");
    if (stamp == fields.rend() || plus - event < 4 || fields.end() - plus < 3)
      refuse("the event is cut short");
    const std::optional<Rwbs> rwbs = Rwbs::parse(event[2]);
    if (!rwbs) refuse("the operation " + cited(event[2]) + " is unknown");

    entry = {Kind::flush, event[1], 0, 0,
             time(stamp->substr(0, stamp->size() - 1), std::chrono::seconds(1))};
    if (rwbs->kind && plus[1] != "0") {
      entry.kind = *rwbs->kind;
      set_extent(entry, plus[-1], plus[1], sector_bytes);
    } else if (!rwbs->flushes) {
      return false;
    }
    if (!requeues_.is_new(action, entry.device, entry.first_sector)) return false;
    if (rwbs->flushes && entry.kind != Kind::flush) flush_first();
    return true;
  }

  char action_;
  Requeues requeues_;
};

}  // namespace

bool is_ftrace_event(const Fields& fields) {
  const auto stamp = std::find_if(fields.begin(), fields.end(), is_stamp);
  if (fields.end() - stamp < 3) return false;
  const bool has_cpu = std::any_of(fields.begin(), stamp, [](std::string_view field) {
    return field.starts_with('[') && field.ends_with(']');
  });
  return (has_cpu && stamp[1].ends_with(':')) || std::any_of(stamp, fields.end(), action_of_event);
}

std::unique_ptr<Parser> make_ftrace_parser(std::shared_ptr<InputFile> file, char action,
                                           std::string layout) {
  return std::make_unique<FtraceParser>(std::move(file), action, std::move(layout));
}

}  // namespace ssdcosim::traces
