#include <ssdcosim/models/controller/flash_controller.h>

#include <algorithm>
#include <utility>

namespace ssdcosim {
namespace {

Time next_kernel_activity() {
  const sc_dt::uint64 next =
      (sc_core::sc_time_stamp() + sc_core::sc_time_to_pending_activity()).value();
  return Time(static_cast<std::int64_t>(std::min<sc_dt::uint64>(next, Time::max().count())));
}

/// For the parts that others refer to, and that cannot be assigned.
template <class Part, class... Arguments>
void rebuild(Part& part, Arguments&&... arguments) {
  std::destroy_at(&part);
  std::construct_at(&part, std::forward<Arguments>(arguments)...);
}

}  // namespace

FlashController::FlashController(const sc_core::sc_module_name& name,
                                 const ControllerParameters& parameters, const Geometry& geometry,
                                 Payload payload)
    : sc_module(name),
      dram("dram", geometry.sectors_per_unit(), payload),
      channels("channel", geometry.channels),
      geometry_(geometry),
      locator_(geometry),
      ring_(parameters.ring_size, agenda_),
      scoreboard_(ring_, geometry, parameters.keeps_frames),
      core_{parameters,
            ring_,
            agenda_,
            dram,
            operations,
            scoreboard_.backlog(),
            geometry.units_per_page,
            std::vector<Byte>(payload_bytes(payload, geometry.sectors_per_page()))} {
  make_engines();
  cpu.bind(static_cast<tlm::tlm_fw_transport_if<>&>(*this));
  SC_HAS_PROCESS(FlashController);
  SC_METHOD(on_alarm);
  sensitive << alarm_;
  dont_initialize();
}

void FlashController::make_engines() {
  engines_.clear();
  for (std::uint32_t channel = 0; channel < geometry_.channels; ++channel)
    engines_.push_back(
        std::make_unique<ChannelEngine>(core_, channels[channel], channel, geometry_));
}

void FlashController::lose_power(const std::function<void(const Casualty&)>& report) {
  for (Ticket ticket = ring_.oldest(); ticket <= ring_.newest(); ++ticket) {
    const Job& job = ring_[ticket];
    if (job.reached[Milestone::done] > kernel_time())
      report({job.descriptor, job.has_changed_cells, job.knows(Milestone::done)});
  }
  agenda_ = Agenda();
  rebuild(ring_, core_.parameters.ring_size, agenda_);
  rebuild(scoreboard_, ring_, geometry_, core_.parameters.keeps_frames);
  make_engines();
  rebuild(path_, ring_);
  awaiting_room_ = awaiting_drain_ = {};
  alarm_.cancel();
  alarm_time_ = Time::max();
  cpu_skipped_ = false;
}

std::optional<Time> FlashController::drained() const {
  const Time done = ring_.all_done(ring_.newest());
  return done == Time::max() ? std::nullopt : std::optional(done);
}

[[gnu::flatten]] tlm::tlm_sync_enum FlashController::nb_transport_fw(
    tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay) {
  const Time now = annotated_time(delay);
  const bool asks_for_drain = extension_of<DescriptorMessage>(payload)->descriptor == nullptr;
  if (!asks_for_drain && ring_.has_room(now)) {
    post(payload, now);
    return tlm::TLM_COMPLETED;
  }
  (asks_for_drain ? awaiting_drain_ : awaiting_room_) = {&payload, now};
  // The answer may be known already, but it has to come from the controller's own process.
  alarm_time_ = kernel_time();
  alarm_.notify(sc_core::SC_ZERO_TIME);
  phase = tlm::END_REQ;
  return tlm::TLM_UPDATED;
}

void FlashController::post(tlm::tlm_generic_payload& payload, Time now) {
  auto& message = *extension_of<DescriptorMessage>(payload);
  message.ticket = scoreboard_.post(*message.descriptor, now);
  ring_[message.ticket].dram_stall = message.origin.dram_stall;
  ring_[message.ticket].is_express = message.origin.is_express;
  JobNotes& notes = ring_.notes(message.ticket);
  notes.arrived = message.origin.arrived;
  notes.first_ticket = message.origin.first_ticket;
  payload.set_response_status(tlm::TLM_OK_RESPONSE);
}

/// Takes a `Doorbell`. It works in the CPU's process, unless it might have to call the CPU back.
void FlashController::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
  auto& doorbell = *extension_of<Doorbell>(payload);
  payload.set_response_status(tlm::TLM_OK_RESPONSE);
  if (holds_transaction()) {
    doorbell.may_skip = false;
  } else {
    if (std::exchange(alarm_time_, Time::max()) != Time::max()) alarm_.cancel();
    if (!cpu_skipped_) horizon_ = safe_horizon();
    // Whatever is due with another process takes its turn in the kernel.
    if (agenda_.next_time() < std::min(horizon_, doorbell.until)) run_agenda(doorbell.until);
    doorbell.may_skip &= doorbell.until < std::min(horizon_, agenda_.next_time());
  }
  cpu_skipped_ = doorbell.may_skip;
  if (!doorbell.may_skip) set_alarm();
}

Time FlashController::safe_horizon() const {
  return runs_ahead_ ? next_kernel_activity() : kernel_time();
}

void FlashController::on_alarm() {
  alarm_time_ = Time::max();
  cpu_skipped_ = false;
  horizon_ = safe_horizon();
  answer_cpu();
  run_agenda(Time::max());
  set_alarm();
}

/// Runs ahead of the kernel as far as it safely can, which saves most of the kernel's events.
[[gnu::flatten]] void FlashController::run_agenda(Time until) {
  while (!agenda_.empty() && agenda_.next_time() <= std::min(horizon_, until)) {
    const Agenda::Item item = agenda_.take();
    if (item.kind() == Agenda::Kind::job_ready) {
      start(ring_.at_place(item.subject()), item.time);
    } else {
      engines_[item.channel()]->handle(item);
    }
    if (holds_transaction()) answer_cpu();
  }
}

void FlashController::start(Job& job, Time now) {
  const Descriptor& descriptor = job.descriptor;
  if (nvram_ != nullptr) nvram_->follow(descriptor);
  switch (descriptor.operation) {
    case Operation::read:
    case Operation::program:
    case Operation::erase:
      job.plane = static_cast<std::uint8_t>(locator_.plane_in_die(descriptor.page.block));
      engines_[locator_.channel_of(descriptor.page.block)]->enqueue(
          job, locator_.way_of(descriptor.page.block), now);
      break;
    case Operation::clear:
      std::fill(core_.page.begin(), core_.page.end(), 0);
      ring_.reach(job, Milestone::done,
                  dram.move_page(Access::write, descriptor.frame, descriptor.sectors, now,
                                 core_.page.data()));
      break;
    case Operation::copy: {
      const Time fetched = dram.move_page(Access::read, descriptor.copied_frame, descriptor.sectors,
                                          now, core_.page.data());
      // The write follows the read through the DRAM, which serves in the order of the calls.
      ring_.reach(job, Milestone::done,
                  std::max(fetched, dram.move_page(Access::write, descriptor.frame,
                                                   descriptor.sectors, now, core_.page.data())));
      break;
    }
    case Operation::complete:
      to_host_.detail.descriptor = &descriptor;
      to_host_.detail.breakdown = path_.explain(job);
      ring_.reach(job, Milestone::done, host_route_.send(to_host_, now));
      horizon_ = safe_horizon();
      break;
    default:
      to_host_.detail.descriptor = &descriptor;
      const Time end = host_route_.send(to_host_, now);
      job.spent.dram = to_host_.detail.dram_lag;
      ring_.reach(job, Milestone::done, end);
  }
}

void FlashController::answer_cpu() {
  if (awaiting_room_.payload != nullptr) {
    // Waking the CPU for each free slot would make it thrash.
    if (const Time freed = ring_.all_done(ring_.quarter_mark()); freed != Time::max()) {
      const Time now = std::max({freed, awaiting_room_.since, kernel_time()});
      path_.note_stall(ring_.slowest_of_quarter(), awaiting_room_.since, freed);
      ring_.has_room(now);
      post(*awaiting_room_.payload, now);
      respond(awaiting_room_, now);
    }
  }
  if (awaiting_drain_.payload != nullptr) {
    if (const std::optional<Time> done = drained()) {
      awaiting_drain_.payload->set_response_status(tlm::TLM_OK_RESPONSE);
      respond(awaiting_drain_, std::max(*done, awaiting_drain_.since));
    }
  }
}

void FlashController::respond(Held& held, Time time) {
  tlm::tlm_phase phase = tlm::BEGIN_RESP;
  sc_core::sc_time delay = delay_until(time);
  cpu->nb_transport_bw(*std::exchange(held.payload, nullptr), phase, delay);
  horizon_ = safe_horizon();
}

void FlashController::set_alarm() {
  if (agenda_.next_time() >= alarm_time_) return;
  alarm_time_ = agenda_.next_time();
  alarm_.notify(delay_until(alarm_time_));
}

}  // namespace ssdcosim
