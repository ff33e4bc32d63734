#include <ssdcosim/platforms/instructions/core_settings.h>
#include <ssdcosim/platforms/power/drive_image.h>
#include <ssdcosim/platforms/power/power_switch.h>
#include <ssdcosim/platforms/run/functional_host.h>
#include <ssdcosim/platforms/run/run_state.h>

namespace ssdcosim {
namespace {

/// Takes each sample when it is due, while the simulation has anything else to do.
class Sampler final : public sc_core::sc_module {
 public:
  Sampler(const sc_core::sc_module_name& name, RunState& state, const HardwareAssembly& ssd)
      : sc_module(name), state_(state), ssd_(ssd) {
    SC_HAS_PROCESS(Sampler);
    SC_METHOD(sample);
  }

 private:
  void sample() {
    if (kernel_time() == state_.next_sample()) state_.sample(ssd_.activity(kernel_time()));
    if (kernel_time() == Time{} ||
        (sc_core::sc_pending_activity() && state_.next_sample() < traces::longest_run)) {
      next_trigger(delay_until(state_.next_sample()));
    }
  }

  RunState& state_;
  const HardwareAssembly& ssd_;
};

Payload payload_of(const Config& config, const RunOptions& options) {
  return options.verify || has_power_cuts(config) ? Payload::token : Payload::none;
}

DriveUse use_of(const RunOptions& options) { return {.has_image = options.image != nullptr}; }

Metrics conclude(RunState& state, FirmwareAndMedia& drive, const Activity& activity,
                 const std::optional<Findings>& findings) {
  Metrics result = state.figures(activity, findings);
  state.save_image(drive);
  state.finish(result);
  return result;
}

Metrics run_timed(const Config& config, const Schemes& schemes, const RunOptions& options) {
  RunState state(config, options);
  HardwareAssembly ssd("ssd", config, schemes, payload_of(config, options), use_of(options),
                       options.image);
  ssd.drive().use_functional_backend();
  state.open_inputs(ssd.drive());
  Replay& replay = state.replay();
  replay.warm_up();
  ssd.drive().use(ssd.cpu());
  const std::unique_ptr<Host> host = state.connect(ssd, replay);
  std::optional<PowerSwitch> power_switch;
  if (PowerSupply* supply = state.supply()) {
    power_switch.emplace("power_switch", *supply, ssd, state.energy());
    replay.on_submit = [&power_switch, supply](std::uint64_t records, Time arrival) {
      if (supply->schedule.note_records(records, std::max(arrival, kernel_time())))
        power_switch->look_again();
    };
  }
  const Sampler sampler("sampler", state, ssd);
  state.give_notices();
  sc_core::sc_start();
  replay.check_outcome();
  return conclude(state, ssd.drive(), ssd.activity(ssd.finished()), ssd.findings());
}

Metrics run_functional(const Config& config, const Schemes& schemes, const RunOptions& options) {
  RunState state(config, options);
  FirmwareAndMedia drive(config, schemes, payload_of(config, options), {}, use_of(options));
  start_drive(drive, config, options.image);
  state.open_inputs(drive);
  Replay& replay = state.replay();
  replay.warm_up();
  std::optional<FunctionalPower> power;
  if (PowerSupply* supply = state.supply()) {
    power.emplace(*supply, drive, state.energy());
    replay.on_submit = [supply](std::uint64_t records, Time arrival) {
      supply->schedule.note_records(records, arrival);
    };
  }
  const auto sample = [&](Time busy) {
    while (state.next_sample() <= busy) state.sample(drive.summed_activity());
  };
  const FunctionalOptions pace{config.time("cpu.idle_delay"), config.flag("host.queueing"), sample,
                               power ? &*power : nullptr};
  state.give_notices();
  replay_functionally(replay, drive, pace);
  replay.check_outcome();
  return conclude(state, drive, drive.summed_activity(), {});
}

}  // namespace

Metrics start_result(Mode mode) {
  Metrics metrics;
  metrics.set_count("schema", result_schema);
  metrics.set("mode", std::string(mode == Mode::timed ? "timed" : "functional"));
  return metrics;
}

Target target_of(const FirmwareAndMedia& drive) {
  const Geometry& geometry = drive.geometry();
  return {drive.firmware().logical_sectors(),
          std::uint64_t{geometry.pages_per_block} * geometry.sectors_per_page(),
          geometry.sectors_per_page(),
          0,
          false,
          drive.firmware().zones(),
          drive.start() == FirmwareAndMedia::Start::image || drive.firmware().starts_full()};
}

Metrics run(const Config& config, const Schemes& schemes, const RunOptions& options) {
  return (options.mode == Mode::timed ? run_timed : run_functional)(config, schemes, options);
}

void check_run(const Config& config, const Schemes& schemes, const RunOptions& options) {
  RunState state(config, options);
  FirmwareAndMedia drive(config, schemes, payload_of(config, options), {}, use_of(options));
  if (options.image != nullptr) options.image->check(drive, config);
  read_flash_parameters(config, options.mode == Mode::timed);
  if (options.mode == Mode::timed && runs_instructions(config)) {
    checked_arm_program(config, schemes);
    check_tables_fit(config, drive.firmware(), drive.hal().geometry(), read_core(config));
  }
  state.open_inputs(drive);
}

std::string failed_check_of(const Metrics& result) {
  if (const Metrics::Value* mismatch = result.find("verify.first_mismatch"))
    return "the drive returned wrong data: " + std::get<std::string>(*mismatch);
  const Metrics::Value* violation = result.find("monitors.first_violation");
  return violation == nullptr ? ""
                              : "a monitor found a violation: " + std::get<std::string>(*violation);
}

}  // namespace ssdcosim
