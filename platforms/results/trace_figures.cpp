#include <ssdcosim/firmware/hal/types.h>
#include <ssdcosim/platforms/results/readable.h>
#include <ssdcosim/platforms/results/trace_figures.h>

#include <fmt/format.h>

namespace ssdcosim {

void report_trace(const traces::Statistics& statistics, Metrics& metrics) {
  using Tally = traces::Statistics::Tally;
  const Tally& reads = statistics.reads;
  const Tally& writes = statistics.writes;
  const Tally both{reads.requests + writes.requests, reads.sectors + writes.sectors,
                   reads.sequential + writes.sequential};
  const auto set_ratio = [&](const std::string& path, std::uint64_t part, std::uint64_t whole) {
    metrics.set_ratio(path, static_cast<double>(part), static_cast<double>(whole));
  };
  metrics.set_count("host.requests", both.requests);
  metrics.set_count("host.reads", reads.requests);
  metrics.set_count("host.writes", writes.requests);
  metrics.set_count("host.read_bytes", reads.sectors * sector_size);
  metrics.set_count("host.write_bytes", writes.sectors * sector_size);
  metrics.set_count("host.flushes", statistics.flushes);
  if (statistics.zone_commands > 0)
    metrics.set_count("host.zone_commands", statistics.zone_commands);
  metrics.set_count("host.trims", statistics.trims.requests);
  metrics.set_count("host.trim_bytes", statistics.trims.sectors * sector_size);
  for (const auto& [name, tally] : {std::pair("read", reads), {"write", writes}, {"all", both}}) {
    const std::string prefix = fmt::format("trace.{}.", name);
    set_ratio(prefix + "share", tally.requests, both.requests);
    set_ratio(prefix + "mean_bytes", tally.sectors * sector_size, tally.requests);
    set_ratio(prefix + "sequential_share", tally.sequential, tally.requests);
    metrics.set_count(
        prefix + "working_set_bytes",
        statistics.working_set.sectors(prefix != "trace.write.", prefix != "trace.read.") *
            sector_size);
  }
  metrics.set("trace.working_sets_are_exact", statistics.working_set.is_exact());
  metrics.set_count("trace.largest_request_bytes", statistics.largest_request * sector_size);
  metrics.set_count("trace.reach_bytes", statistics.reach * sector_size);
  metrics.set("trace.duration_us", microseconds(statistics.duration));
  metrics.set_ratio("trace.mean_interarrival_us", microseconds(statistics.duration),
                    static_cast<double>(both.requests) - 1);
}

std::string summarise_trace(const Metrics& figures) {
  const auto number = [&](const std::string& path) { return figures.number(path); };
  const auto flag = [&](const char* path) { return std::get<bool>(*figures.find(path)); };
  std::string out;
  const auto line = [&](std::string_view label, const std::string& text) {
    out += fmt::format("{:<16}{}\n", label, text);
  };
  const auto row = [&](std::string_view label, const std::string& read, const std::string& write,
                       const std::string& all) {
    line(label, fmt::format("{:>16}{:>16}{:>16}", read, write, all));
  };
  const auto figure_row = [&](std::string_view label, const std::string& name,
                              std::string (*spell)(double)) {
    row(label, spell(number("trace.read." + name)), spell(number("trace.write." + name)),
        spell(number("trace.all." + name)));
  };
  line("Trace", fmt::format("{} ({}{})", std::get<std::string>(*figures.find("input.trace")),
                            std::get<std::string>(*figures.find("input.format")),
                            flag("input.synthetic") ? ", synthetic" : ""));
  line("Devices", fmt::format("{}, reaching {}", number("input.devices"),
                              readable_bytes(number("trace.reach_bytes"))));
  line("Duration",
       fmt::format("{}, with {} between requests", readable_time(number("trace.duration_us")),
                   readable_time(number("trace.mean_interarrival_us"))));
  if (figures.find("host.zone_commands") != nullptr)
    line("Zone commands", readable_count(number("host.zone_commands")));
  line("Besides",
       fmt::format("{} flushes, {} trims, {} skipped lines\n",
                   readable_count(number("host.flushes")), readable_count(number("host.trims")),
                   readable_count(number("input.skipped_lines"))));
  row("", "reads", "writes", "all");
  row("Requests", readable_count(number("host.reads")), readable_count(number("host.writes")),
      readable_count(number("host.requests")));
  row("Bytes", readable_count(number("host.read_bytes")),
      readable_count(number("host.write_bytes")),
      readable_count(number("host.read_bytes") + number("host.write_bytes")));
  figure_row("Share", "share", readable_share);
  figure_row("Mean size", "mean_bytes", readable_bytes);
  figure_row("Sequential", "sequential_share", readable_share);
  figure_row(flag("trace.working_sets_are_exact") ? "Working set" : "Working set, ca.",
             "working_set_bytes", readable_bytes);
  return out;
}

}  // namespace ssdcosim
