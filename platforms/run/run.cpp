#include <ssdcosim/platforms/config/queue_settings.h>
#include <ssdcosim/platforms/drive/energy.h>
#include <ssdcosim/platforms/drive/hardware_assembly.h>
#include <ssdcosim/platforms/drive/limiting_defaults.h>
#include <ssdcosim/platforms/power/drive_image.h>
#include <ssdcosim/platforms/power/power_switch.h>
#include <ssdcosim/platforms/results/bottleneck.h>
#include <ssdcosim/platforms/results/notes.h>
#include <ssdcosim/platforms/results/time_series.h>
#include <ssdcosim/platforms/run/functional_host.h>
#include <ssdcosim/platforms/run/queues.h>
#include <ssdcosim/platforms/run/run.h>

#include <fmt/core.h>

namespace ssdcosim {
namespace {

/// Calls a function at each time that a series is due, while the simulation has anything else to
/// do.
class Sampler final : public sc_core::sc_module {
 public:
  Sampler(const sc_core::sc_module_name& name, TimeSeries& series,
          std::function<Totals(Time)> measure)
      : sc_module(name), series_(series), measure_(std::move(measure)) {
    SC_HAS_PROCESS(Sampler);
    SC_METHOD(sample);
  }

 private:
  void sample() {
    if (kernel_time() == series_.due()) series_.add(measure_(series_.due()));
    if (kernel_time() == Time{} ||
        (sc_core::sc_pending_activity() && series_.due() < traces::longest_run)) {
      next_trigger(delay_until(series_.due()));
    }
  }

  TimeSeries& series_;
  std::function<Totals(Time)> measure_;
};

class Run {
 public:
  Run(const Config& config, const Schemes& schemes, const RunOptions& options)
      : config_(config),
        schemes_(schemes),
        options_(options),
        payload_(options.verify || has_power_cuts(config) ? Payload::token : Payload::none),
        use_{.has_image = options.image != nullptr},
        energy_(config, options.mode == Mode::timed) {}

  Metrics timed() {
    HardwareAssembly ssd("ssd", config_, schemes_, payload_, use_, options_.image);
    limits_ = limiting_defaults(config_);
    ssd.drive().use_functional_backend();
    open_inputs(ssd.drive());
    replay_->warm_up();
    ssd.drive().use(ssd.cpu());
    std::vector<QueueParameters> queues;
    for (std::size_t queue = 0; queue < replay_->queues(); ++queue) {
      queues.push_back(
          {depth_of(queue), replay_->is_closed_loop(queue), is_express(config_, queue)});
    }
    Host host("host", queues, *replay_, read_arbiter(config_, queues.size(), flash_.dies()));
    host.drive.bind(ssd.socket);
    host.on_finished = [&ssd] { ssd.cpu().stop_idle_work(); };
    std::optional<PowerSwitch> power_switch;
    if (supply_) {
      power_switch.emplace("power_switch", *supply_, ssd, energy_);
      replay_->on_submit = [&](std::uint64_t records, Time arrival) {
        if (supply_->schedule.note_records(records, std::max(arrival, kernel_time())))
          power_switch->look_again();
      };
    }
    const Sampler sampler("sampler", series_,
                          [&](Time time) { return totals(ssd.activity(time)); });
    if (options_.recordings != nullptr) options_.recordings->listen(ssd, energy_);
    notify_of_unused_keys();
    if (!limits_.empty() && options_.notify) options_.notify(limits_);
    sc_core::sc_start();
    replay_->check_outcome();
    return result(ssd.drive(), ssd.activity(ssd.finished()), ssd.findings());
  }

  Metrics functional() {
    FirmwareAndMedia drive(config_, schemes_, payload_, {}, use_);
    start_drive(drive, config_, options_.image);
    open_inputs(drive);
    replay_->warm_up();
    std::optional<FunctionalPower> power;
    if (supply_) {
      power.emplace(*supply_, drive, energy_);
      replay_->on_submit = [&](std::uint64_t records, Time arrival) {
        supply_->schedule.note_records(records, arrival);
      };
    }
    const auto sample = [&](Time busy) {
      while (series_.due() <= busy) series_.add(totals(drive.summed_activity()));
    };
    const FunctionalOptions options{config_.time("cpu.idle_delay"), config_.flag("host.queueing"),
                                    sample, power ? &*power : nullptr};
    notify_of_unused_keys();
    replay_functionally(*replay_, drive, options);
    replay_->check_outcome();
    return result(drive, drive.summed_activity(), {});
  }

  void check() {
    FirmwareAndMedia drive(config_, schemes_, payload_, {}, use_);
    if (options_.image != nullptr) options_.image->check(drive, config_);
    read_flash_parameters(config_, options_.mode == Mode::timed);
    open_inputs(drive);
  }

 private:
  void open_inputs(FirmwareAndMedia& drive) {
    flash_ = drive.geometry();
    const std::size_t queues = options_.inputs.size();
    Target target = target_of(drive);
    target.has_duration = config_.word("run.duration") != "none";
    const std::vector<QueueExtent> extents = read_queue_extents(config_, queues, target);
    replay_.emplace(config_, drive, options_.progress, options_.verify);
    for (; target.queue < queues; ++target.queue) {
      const QueueSettings settings(config_, target.queue);
      target.sectors = extents[target.queue].sectors;
      replay_->add_queue(options_.inputs[target.queue](settings, target), settings, target,
                         extents[target.queue].first);
    }
    if (has_power_cuts(config_)) {
      supply_.emplace(config_, replay_->measured_records(), drive.hal().operation_times().erase);
      supply_->on_lost = [this] { replay_->check_power_loss(); };
    }
    if (options_.recordings != nullptr)
      replay_->on_complete = options_.recordings->request_listener();
  }

  std::uint32_t depth_of(std::size_t queue) const {
    const QueueSettings settings(config_, queue);
    const std::uint32_t depth = settings.count("host.queue_depth");
    const std::uint32_t most = replay_->most_in_flight(queue);
    if (most == 0 || depth <= most) return depth;
    if (settings.is_given("host.queue_depth") && options_.notify) {
      options_.notify(fmt::format(
          "a host keeps only one write in flight in each zone, so the queue depth is {}; "
          "raise workload.zones, or use zone-append",
          most));
    }
    return most;
  }

  void notify_of_unused_keys() const {
    if (!options_.notify) return;
    if (options_.image != nullptr && options_.image->exists() &&
        config_.is_given("run.precondition"))
      options_.notify("the drive starts from its image, so run.precondition has no effect");
    for (const std::string& key : config_.unused_keys()) {
      options_.notify(fmt::format("{} has no effect with this mode, input and scheme", key));
    }
  }

  Totals totals(const Activity& activity) const {
    Totals sums{.microjoules = energy_.microjoules(activity),
                .programmed_bytes = static_cast<double>(activity.service.total().counts.program *
                                                        flash_.page_size)};
    replay_->survey([&](const HostStatistics& queue) {
      sums.requests += static_cast<double>(queue.requests());
      sums.bytes += static_cast<double>(queue.bytes());
      sums.written_bytes += static_cast<double>(queue.written_bytes());
    });
    return sums;
  }

  Metrics result(FirmwareAndMedia& drive, const Activity& activity,
                 const std::optional<Findings>& findings) {
    const bool timed = options_.mode == Mode::timed;
    if (replay_->ended_early() && options_.notify) {
      options_.notify(
          "the input ran out before run.duration was over; leave out workload.requests, or raise "
          "trace.repeat");
    }
    Metrics metrics = start_result(options_.mode);
    replay_->report(metrics, activity.elapsed, timed);
    if (timed) {
      report_timed(activity, metrics);
      report_bottleneck(metrics);
    } else {
      report_times(activity, metrics);
    }
    energy_.report(activity, metrics);
    series_.report(metrics, activity.elapsed, totals(activity));
    if (supply_) supply_->report(metrics);
    if (options_.image != nullptr) metrics.set("start.from_image", options_.image->exists());
    report_notes(metrics, flash_);
    if (!limits_.empty()) metrics.set("notes.limiting_defaults", limits_);
    if (findings) report_findings(*findings, metrics);
    if (options_.image != nullptr && options_.image->is_saved()) {
      drive.use_functional_backend();
      drive.firmware().shut_down();
      options_.image->write(drive, config_);
    }
    replay_->finish_verifying(metrics);
    config_.report(metrics);
    return metrics;
  }

  const Config& config_;
  const Schemes& schemes_;
  const RunOptions& options_;
  Payload payload_;
  DriveUse use_;
  EnergyModel energy_;
  TimeSeries series_;
  Geometry flash_;
  std::string limits_;
  std::optional<Replay> replay_;
  std::optional<PowerSupply> supply_;
};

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
  Run one(config, schemes, options);
  return options.mode == Mode::timed ? one.timed() : one.functional();
}

void check_run(const Config& config, const Schemes& schemes, const RunOptions& options) {
  Run(config, schemes, options).check();
}

std::string failed_check_of(const Metrics& result) {
  if (const Metrics::Value* mismatch = result.find("verify.first_mismatch"))
    return "the drive returned wrong data: " + std::get<std::string>(*mismatch);
  const Metrics::Value* violation = result.find("monitors.first_violation");
  return violation == nullptr ? ""
                              : "a monitor found a violation: " + std::get<std::string>(*violation);
}

}  // namespace ssdcosim
