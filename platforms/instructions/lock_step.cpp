#include <ssdcosim/platforms/instructions/core_figures.h>
#include <ssdcosim/platforms/instructions/core_settings.h>
#include <ssdcosim/platforms/instructions/lock_step.h>

#include <fmt/core.h>

namespace ssdcosim {

using board::Interrupt;

LockStep::LockStep(const Config& config, const Schemes& schemes)
    : config_(config), arm_(checked_arm_program(config, schemes), read_core(config), config) {}

// The ARM firmware goes first in all it does, so that a fault is found where it can be named.
std::unique_ptr<Firmware> LockStep::boot(Hal& hal, DriveUse use, const Tally& tally,
                                         const Maker& make) {
  hal_ = &hal;
  tally_ = &tally;
  is_stepping_ = false;
  posted_ = no_ticket;
  ticket_lead_ = 0;
  spare_areas_.clear();
  try {
    arm_.boot(hal, use);
  } catch (const ConfigError& error) {
    // The native refusal has a type that tells a sweep more.
    make();
    throw ConfigError(fmt::format(
        "{} in the ARM firmware; build your own with the CMake function ssdcosim_add_firmware, or "
        "use cpu.model=steps",
        error.what()));
  }
  std::unique_ptr<Firmware> firmware = make();
  native_ = firmware.get();
  check_tables_fit(config_, *firmware, hal.geometry(), arm_.core());
  return firmware;
}

template <class Start, class Follow>
void LockStep::step(Start&& start, Follow&& follow) {
  start();
  is_stepping_ = true;
  follow();
  is_stepping_ = false;
  const board::Sleep due =
      native_->has_idle_work() ? board::Sleep::idle_work : board::Sleep::no_work;
  if (arm_.oldest_descriptor() != nullptr || arm_.sleep() != due) diverge();
  hardware_->execute(arm_.meter().spend_stretch(*hardware_));
}

template <class Start, class Follow>
void LockStep::fitted_step(Start&& start, Follow&& follow) {
  const Meter& meter = arm_.meter();
  const auto extra_accesses = [&] {
    return static_cast<double>(meter.dram_accesses()) - static_cast<double>(table_accesses_);
  };
  StepCounts steps = hal_->steps();
  const std::uint64_t cycles = meter.cycles();
  const double accesses = extra_accesses();
  step(start, follow);
  std::ranges::transform(hal_->steps().values, steps.values, steps.values.begin(), std::minus<>());
  fit_.add(steps, static_cast<double>(meter.cycles() - cycles), extra_accesses() - accesses);
}

void LockStep::connect(Hal& hal, Backend& hardware) {
  if (hal.holds_read()) step([&] { arm_.raise(Interrupt::post_held); }, [&] { hal.post_held(); });
  hardware_ = &hardware;
  hal.use(*this);
}

void LockStep::precondition(const Settings& settings, NandArray& array) {
  if (settings.word("run.precondition") == "steady") {
    arm_.precondition_quickly();
  } else {
    arm_.meter().set_charging(false);
    arm_.raise(Interrupt::precondition);
    arm_.meter().set_charging(true);
  }
  native_->fill_and_age(settings, array);
  hal_->post_held();
  step([&] { arm_.raise(Interrupt::open_log); }, [&] { native_->open_log(); });
  start_measuring();
}

void LockStep::start_measuring() {
  step([&] { arm_.raise(Interrupt::start_measuring); }, [&] { native_->start_measuring(); });
  arm_.meter().reset_counts();
  fit_ = {};
}

void LockStep::report(const CpuActivity& cpu, Metrics& metrics) const {
  report_core(*this, cpu, config_, metrics);
}

void LockStep::handle(HostCommand& command) {
  fitted_step([&] { arm_.submit(command); }, [&] { native_->handle(command); });
}

void LockStep::do_idle_work() {
  fitted_step([&] { arm_.raise(Interrupt::idle); }, [&] { native_->do_idle_work(); });
}

void LockStep::recover() {
  step([&] { arm_.recover(hal_->kept_sectors(), tally_->recoveries); },
       [&] { native_->recover(); });
}

void LockStep::shut_down() {
  step([&] { arm_.raise(Interrupt::power_failing); }, [&] { native_->shut_down(); });
}

Ticket LockStep::post(Cycles /*work*/, const Descriptor& native) {
  if (!is_stepping_) return hardware_->post({}, native);
  const board::RingEntry* entry = arm_.oldest_descriptor();
  if (entry == nullptr || entry->slot != board::DescriptorSlot::of(native) ||
      (native.owners != nullptr &&
       !std::equal(native.owners, native.owners + hal_->flash().units_per_page,
                   entry->owners.begin())))
    diverge();
  Descriptor descriptor = native;
  descriptor.after = entry->after - std::min(entry->after, ticket_lead_);
  if (native.spare_area != nullptr && native.operation == Operation::read)
    spare_areas_.push_back(native.spare_area);
  const Ticket ticket = hardware_->post(arm_.meter().spend_stretch(*hardware_), descriptor);
  ticket_lead_ = ++posted_ - ticket;
  arm_.take_descriptor();
  return ticket;
}

void LockStep::drain(Cycles /*work*/) {
  if (is_stepping_ &&
      (arm_.oldest_descriptor() != nullptr || arm_.sleep() != board::Sleep::draining))
    diverge();
  hardware_->drain(is_stepping_ ? arm_.meter().spend_stretch(*hardware_) : Cycles());
  if (is_stepping_) arm_.end_drain(std::exchange(spare_areas_, {}));
}

void LockStep::diverge() const {
  throw FirmwareFault(fmt::format(
      "the firmware decides differently on ARM than it does natively, at its descriptor {}; look "
      "for a decision that rests on the width of size_t or long, on a counter, on an address, or "
      "on the order of a hash table",
      posted_ + 1));
}

}  // namespace ssdcosim
