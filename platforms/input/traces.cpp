#include <ssdcosim/platforms/input/input.h>
#include <ssdcosim/traces/formats/event_logs.h>
#include <ssdcosim/traces/layout.h>

#include <fmt/format.h>

#include <map>

namespace ssdcosim {
namespace {

traces::FormatOptions read_format_options(const InputChoice& choice, const Settings& settings) {
  const auto given = [&](std::string_view key) { return settings.word(key) != "auto"; };
  traces::FormatOptions options{choice.format};
  if (given("trace.columns")) options.columns = settings.word("trace.columns");
  if (given("trace.time_unit")) options.time_unit = settings.time("trace.time_unit");
  if (given("trace.offset_unit")) options.offset_unit = settings.bytes("trace.offset_unit");
  if (given("trace.size_unit")) options.size_unit = settings.bytes("trace.size_unit");
  if (given("trace.read_flag")) {
    options.direction = settings.count("trace.read_flag") == 1
                            ? traces::Columns::Direction::odd_reads
                            : traces::Columns::Direction::zero_reads;
  }
  if (given("trace.action"))
    options.action = static_cast<char>(std::toupper(settings.word("trace.action").front()));
  return options;
}

traces::Selection read_selection(const Settings& settings) {
  traces::Selection selection{.start = settings.time("trace.start"),
                              .reorder_window = settings.time("trace.reorder_window"),
                              .skips_bad_lines = settings.flag("trace.skip_bad_lines")};
  if (settings.word("trace.device") != "all") selection.device = settings.word("trace.device");
  if (settings.word("trace.end") != "none") selection.end = settings.time("trace.end");
  if (settings.word("trace.max_requests") != "all")
    selection.most_records = settings.bytes("trace.max_requests");
  if (selection.end <= selection.start)
    settings.refuse("trace.end", "it must be after trace.start");
  return selection;
}

/// A trace that is meant for zones may break their rules too, but not in most of its writes.
void refuse_ordinary_trace(const traces::Trace& trace, const Target& target) {
  if (trace.has_zone_commands()) return;
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint64_t> written;
  std::uint64_t writes = 0;
  std::uint64_t misplaced = 0;
  const std::unique_ptr<traces::Source> records = trace.replay(1);
  for (traces::Record record; records->next(record);) {
    if (record.kind != traces::Kind::write) continue;
    ++writes;
    const std::pair zone(record.device, record.first_sector / target.zones.size);
    const auto known = written.find(zone);
    if (record.first_sector % target.zones.size == (known == written.end() ? 0 : known->second)) {
      written[zone] += record.sectors;
    } else {
      ++misplaced;
    }
  }
  if (2 * misplaced <= writes) return;
  throw traces::TraceError(
      fmt::format("{} is a trace of an ordinary drive: it has no zone command, and {} of its {} "
                  "writes are not at a write pointer. "
                  "A zoned drive takes the writes to each zone only in order; use another --ftl, "
                  "or --workload zone-write or zone-append",
                  trace.dialect().file_name, misplaced, writes));
}

/// Moving an address would take it out of its zone.
traces::LaidOut lay_out_on_zones(const traces::Trace& trace, const Target& target,
                                 const Notify& notify) {
  refuse_ordinary_trace(trace, target);
  const std::uint64_t zones = target.sectors / target.zones.size;
  std::uint64_t needed = 0;
  for (const traces::Device& device : trace.devices()) {
    if ((needed += divide_up(device.reach, target.zones.size)) <= zones) continue;
    throw traces::TraceError(fmt::format(
        "{} reaches past the drive's {} zones of {}; raise ftl.capacity or flash.blocks_per_plane, "
        "or set zones.size to the trace's",
        trace.dialect().file_name, zones, format_bytes(target.zones.size * sector_size)));
  }
  return lay_out(trace, {target.sectors, target.zones.size, target.page_sectors},
                 traces::Overflow::refuse, notify);
}

traces::LaidOut lay_out_on_blocks(const traces::Trace& trace, const Settings& settings,
                                  const Target& target, const Notify& notify) {
  if (trace.has_zone_commands())
    throw traces::TraceError(
        trace.dialect().file_name +
        " has zone commands, and the drive has no zones; use --ftl zoned or --platform zn540");
  const std::string_view word = settings.word("trace.overflow");
  traces::Overflow overflow = word == "wrap" ? traces::Overflow::wrap : traces::Overflow::compact;
  if (word == "refuse") overflow = traces::Overflow::refuse;
  return lay_out(trace, {target.sectors, target.block_sectors, target.page_sectors}, overflow,
                 notify);
}

}  // namespace

traces::Trace read_trace(const InputChoice& choice, const Settings& settings,
                         const Notify& notify) {
  return {choice.trace,
          {read_format_options(choice, settings), read_selection(settings),
           settings.number("trace.time_scale"), settings.count("trace.repeat")},
          notify};
}

Metrics describe_trace(const InputChoice& choice, const traces::Trace& trace) {
  Metrics description;
  description.set("input.trace", choice.trace);
  description.set("input.format", trace.dialect().format);
  description.set("input.digest", fmt::format("{:016x}", trace.digest()));
  description.set("input.synthetic", trace.dialect().synthetic);
  description.set_count("input.devices", trace.devices().size());
  description.set_count("input.skipped_lines", trace.skipped_lines());
  return description;
}

Input open_trace(const InputChoice& choice, const traces::Trace& trace, const Settings& settings,
                 const Target& target, const Notify& notify) {
  traces::LaidOut laid_out = target.zones.count > 0
                                 ? lay_out_on_zones(trace, target, notify)
                                 : lay_out_on_blocks(trace, settings, target, notify);
  Input input{std::move(laid_out.source), trace.records(), trace.has_times(),
              describe_trace(choice, trace)};
  input.description.set("input.addresses", laid_out.addresses);
  return input;
}

std::vector<std::string> files_of(const InputChoice& choice) {
  return choice.trace.empty() ? std::vector<std::string>() : traces::blktrace_files(choice.trace);
}

}  // namespace ssdcosim
