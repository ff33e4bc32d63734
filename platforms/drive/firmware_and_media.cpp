#include <ssdcosim/platforms/drive/firmware_and_media.h>

#include <fmt/core.h>

namespace ssdcosim {
namespace {

void report_counts(Metrics& metrics, const std::string& prefix, const OperationCounts& counts) {
  metrics.set_count(prefix + "reads", counts.read);
  metrics.set_count(prefix + "programs", counts.program);
  metrics.set_count(prefix + "erases", counts.erase);
}

}  // namespace

FirmwareAndMedia::FirmwareAndMedia(const Settings& settings, const Schemes& schemes,
                                   Payload payload, const StepCosts& costs)
    : flash_(read_flash_parameters(settings, false)),
      array_(flash_.geometry, payload),
      service_times_(flash_.controller.service_times(flash_.nand.mean())),
      functional_(array_, memory_, service_times_,
                  flash_.controller.service_times(flash_.nand.slc)),
      hal_(geometry(), service_times_, costs, functional_),
      firmware_(hal_, settings, schemes) {}

void FirmwareAndMedia::precondition(const Settings& settings) {
  started_full_ = firmware_.starts_full();
  firmware_.precondition(settings, array_);
}

Time FirmwareAndMedia::execute(HostCommand& command) {
  functional_.reset_time();
  firmware_.handle(command);
  return functional_.busy();
}

Time FirmwareAndMedia::execute(Request& request) {
  HostCommand command{request.kind, request.first, request.sectors, request.data.data()};
  command.placement = request.placement;
  const Time taken = execute(command);
  request.refused = command.refused;
  request.first = command.first;
  request.sectors = command.sectors;
  return taken;
}

Time FirmwareAndMedia::work_while_idle(Time available) {
  functional_.reset_time();
  while (functional_.busy() < available && firmware_.has_idle_work()) firmware_.do_idle_work();
  return functional_.busy();
}

Activity FirmwareAndMedia::summed_activity() const {
  Activity activity;
  FlashService& service = activity.service;
  for (std::size_t cause = 0; cause < cause_names.values.size(); ++cause) {
    const OperationCounts& counts = hal_.operations_by_cause().values[cause];
    const OperationCounts& slc = hal_.slc_operations_by_cause().values[cause];
    const OperationTimes slc_array = total_times(slc, flash_.nand.slc);
    service.by_cause.values[cause] = {
        counts, total_times(counts - slc, flash_.nand.mean()) += slc_array,
        total_times(counts, flash_.controller.bus.held()).sum(), slc, slc_array};
    service.times += total_times(counts - slc, service_times_);
    service.times += total_times(slc, flash_.controller.service_times(flash_.nand.slc));
  }
  activity.elapsed = service.times.sum();
  activity.dies = {service.total().array.sum()};
  activity.channels = {service.total().bus};
  return activity;
}

void FirmwareAndMedia::report(Metrics& metrics) const {
  firmware_.report(metrics);
  report_counts(metrics, "flash.", hal_.operations());
  for (std::size_t cause = 0; cause < cause_names.values.size(); ++cause) {
    report_counts(metrics, fmt::format("flash.by_cause.{}.", cause_names.values[cause]),
                  hal_.operations_by_cause().values[cause]);
  }
}

}  // namespace ssdcosim
