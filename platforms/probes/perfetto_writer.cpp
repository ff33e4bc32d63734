#include <ssdcosim/platforms/probes/perfetto_writer.h>

#include <fmt/core.h>

namespace ssdcosim {
namespace {

enum Process : std::uint32_t { host_process = 1, cpu_process, first_channel_process };

/// The viewer wants each thread's number to be unique across processes.
constexpr std::uint32_t thread_of(std::uint32_t process, std::uint32_t track) {
  return process * 1000 + track;
}

std::string spell(const BusPhases& phases) {
  constexpr std::array words{"address", "data in", "data out", "status"};
  std::string text;
  for (const BusPhase& phase : phases) {
    if (!text.empty()) text += ' ';
    text += phase.kind == BusPhase::Kind::command
                ? fmt::format("{:02X}h", phase.code)
                : words.at(static_cast<std::size_t>(phase.kind) - 2);
  }
  return text;
}

}  // namespace

PerfettoWriter::PerfettoWriter(std::ostream& out, const Window& window, const Geometry& geometry)
    : out_(out), window_(window), geometry_(geometry), cpu_{cpu_process, 0} {
  out_ << R"({"displayTimeUnit":"ns","traceEvents":[)" << '\n'
       << R"({"ph":"M","name":"process_name","pid":1,"args":{"name":"host"}})";
  name_track("process", cpu_process, 0, "controller");
  name_track("thread", cpu_process, 0, "cpu");
  for (std::uint32_t channel = 0; channel < geometry.channels; ++channel) {
    const std::uint32_t process = first_channel_process + channel;
    name_track("process", process, 0, fmt::format("channel {}", channel));
    name_track("thread", process, 0, "bus");
    for (std::uint32_t way = 0; way < geometry.dies_per_channel; ++way) {
      name_track("thread", process, way + 1, fmt::format("die {}", way));
      dies_.push_back({process, way + 1});
    }
  }
}

void PerfettoWriter::write(const BusTenure& tenure) {
  if (window_.meets(tenure.start, tenure.end)) {
    print({first_channel_process + tenure.channel, 0, spell(tenure.phases), tenure.start,
           tenure.end});
  }
  if (!tenure.sets_busy) return;
  Slice& die = dies_[tenure.channel * geometry_.dies_per_channel + tenure.way];
  die.end = std::min(die.end, tenure.busy);
  print(die);
  die = {die.process, die.thread, fmt::format("busy after {:02X}h", tenure.phases.back().code),
         tenure.busy, tenure.ready};
}

void PerfettoWriter::write(const CpuSpan& span) {
  const char* name = span.stalled ? "waiting for DRAM" : "executing";
  if (span.start != cpu_.end || cpu_.name != name) {
    print(cpu_);
    cpu_ = {cpu_.process, cpu_.thread, name, span.start};
  }
  cpu_.end = span.end;
}

void PerfettoWriter::write(const FlashOperation& operation) {
  if (!window_.meets(operation.started, operation.done)) return;
  const Descriptor& descriptor = operation.descriptor;
  const PhysicalBlock block = descriptor.page.block;
  print_overlapping(
      first_channel_process + locator_.channel_of(block),
      fmt::format("{} for {}", flash_operation_name(descriptor), cause_names[descriptor.cause]),
      operation.started, operation.done,
      fmt::format(R"("die":{},"plane":{},"block":{},"page":{})", locator_.way_of(block),
                  locator_.plane_in_die(block), block.value / geometry_.planes(),
                  descriptor.page.page));
}

void PerfettoWriter::write(const Request& request, Time done) {
  if (!window_.meets(request.arrival, done)) return;
  std::string arguments = fmt::format(R"("request":{},"sector":{},"sectors":{})",
                                      request.serial + 1, request.first.value, request.sectors);
  for (std::size_t part = 0; part < part_names.values.size(); ++part) {
    arguments += fmt::format(R"(,"{}_us":{})", part_names.values[part],
                             exact_microseconds(request.breakdown.parts.values[part]));
  }
  print_overlapping(host_process,
                    fmt::format("queue {} {}", request.queue + 1, command_names[request.kind]),
                    request.arrival, done, arguments);
}

void PerfettoWriter::finish() {
  print(cpu_);
  for (const Slice& die : dies_) print(die);
  out_ << "\n]}\n";
}

void PerfettoWriter::name_track(std::string_view kind, std::uint32_t process, std::uint32_t thread,
                                const std::string& name) {
  out_ << ",\n"
       << fmt::format(R"({{"ph":"M","name":"{}_name","pid":{},"tid":{},"args":{{"name":"{}"}}}})",
                      kind, process, thread_of(process, thread), name);
}

void PerfettoWriter::print(const Slice& slice) {
  if (slice.end <= slice.start || !window_.meets(slice.start, slice.end)) return;
  // The viewer rounds the start and the length to nanoseconds separately, so neighbours would
  // overlap.
  const Time start = std::chrono::round<std::chrono::nanoseconds>(slice.start);
  const Time end = std::chrono::round<std::chrono::nanoseconds>(slice.end);
  out_ << ",\n"
       << fmt::format(R"({{"ph":"X","name":"{}","pid":{},"tid":{},"ts":{},"dur":{}}})", slice.name,
                      slice.process, thread_of(slice.process, slice.thread),
                      exact_microseconds(start), exact_microseconds(end - start));
}

void PerfettoWriter::print_overlapping(std::uint32_t process, const std::string& name, Time start,
                                       Time end, const std::string& arguments) {
  const std::string common = fmt::format(R"("cat":"ssd","name":"{}","id":{},"pid":{},"tid":{})",
                                         name, ++spans_, process, thread_of(process, 0));
  out_ << ",\n"
       << fmt::format(R"({{"ph":"b",{},"ts":{},"args":{{{}}}}})", common, exact_microseconds(start),
                      arguments)
       << ",\n"
       << fmt::format(R"({{"ph":"e",{},"ts":{}}})", common, exact_microseconds(end));
}

}  // namespace ssdcosim
