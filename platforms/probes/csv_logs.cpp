#include <ssdcosim/platforms/probes/csv_logs.h>

#include <fmt/core.h>

namespace ssdcosim {

std::string_view flash_operation_name(const Descriptor& descriptor) {
  if (descriptor.is_copyback()) return "copyback";
  if (descriptor.operation == Operation::read) return "read";
  return descriptor.operation == Operation::program ? "program" : "erase";
}

RequestLog::RequestLog(std::ostream& out, const Window& window, bool with_breakdown)
    : out_(out), window_(window), with_breakdown_(with_breakdown) {
  out_ << "request,queue,kind,sector,sectors,refused,arrival_us,done_us,latency_us";
  if (with_breakdown) {
    for (const std::string_view part : part_names.values) out_ << ',' << part << "_us";
    out_ << ",behind_collection_us";
  }
  out_ << '\n';
}

void RequestLog::write(const Request& request, Time done) {
  if (!window_.meets(request.arrival, done)) return;
  out_ << fmt::format("{},{},{},{},{},{:d},{},{},{}", request.serial + 1, request.queue + 1,
                      command_names[request.kind], request.first.value, request.sectors,
                      request.refused || request.interrupted, exact_microseconds(request.arrival),
                      exact_microseconds(done), exact_microseconds(done - request.arrival));
  if (with_breakdown_) {
    for (const Time part : request.breakdown.parts.values) out_ << ',' << exact_microseconds(part);
    out_ << ',' << exact_microseconds(request.breakdown.behind_collection);
  }
  out_ << '\n';
}

OperationLog::OperationLog(std::ostream& out, const Window& window, const Geometry& geometry,
                           const EnergyModel& energy)
    : out_(out), window_(window), geometry_(geometry), energy_(energy) {
  out_ << "operation,cause,channel,die,plane,block,page,failed,posted_us,ready_us,start_us,done_us,"
          "array_us,bus_us,energy_uj\n";
}

void OperationLog::write(const FlashOperation& operation) {
  if (!window_.meets(operation.started, operation.done)) return;
  const Descriptor& descriptor = operation.descriptor;
  const PhysicalBlock block = descriptor.page.block;
  out_ << fmt::format("{},{},{},{},{},{},{},{:d}", flash_operation_name(descriptor),
                      cause_names[descriptor.cause], locator_.channel_of(block),
                      locator_.way_of(block), locator_.plane_in_die(block),
                      block.value / geometry_.planes(), descriptor.page.page, descriptor.fails);
  for (const Time time : {operation.posted, operation.ready, operation.started, operation.done,
                          operation.work.array.sum(), operation.work.bus}) {
    out_ << ',' << exact_microseconds(time);
  }
  out_ << fmt::format(",{:.9g}\n", energy_.microjoules(operation.work));
}

}  // namespace ssdcosim
