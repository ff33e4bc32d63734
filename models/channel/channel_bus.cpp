#include <ssdcosim/models/channel/channel_bus.h>

#include <algorithm>

namespace ssdcosim {

ChannelBus::ChannelBus(const sc_core::sc_module_name& name, const BusTiming& timing,
                       std::size_t die_count, std::uint32_t channel)
    : sc_module(name), dies("die", die_count), timing_(timing), channel_(channel) {
  for (std::size_t opcode = 0; opcode < lengths_.values.size(); ++opcode)
    lengths_.values[opcode] = timing.tenure(static_cast<Opcode>(opcode));
  socket.bind(static_cast<ImmediateTarget&>(*this));
}

void ChannelBus::end_of_elaboration() {
  while (targets_.size() < dies.size()) targets_.push_back(dies[targets_.size()][0]);
}

Time ChannelBus::serve(tlm::tlm_generic_payload& payload, Time now) {
  NandCommand* command = decode(payload);
  if (command == nullptr) return now;
  Time tenure = lengths_[command->opcode];
  if (command->transfers != 0) tenure += out_rate_.time_for(command->transfers) - page_out_;
  command->start = std::max(now, free_);
  free_ = command->start + tenure;
  held_ += tenure;
  command->held = tenure;
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay = delay_until(free_);
  targets_[command->way]->nb_transport_fw(payload, phase, delay);
  if (tenures.is_heard() && payload.is_response_ok()) publish(*command);
  return free_;
}

void ChannelBus::publish(const NandCommand& command) {
  const BusTiming timing = command.transfers != 0 ? timing_.moving(command.transfers) : timing_;
  BusTenure tenure{channel_,
                   command.way,
                   command.start,
                   free_,
                   timing.lay_out(command.opcode, command.closing).phases,
                   command.sets_busy,
                   free_ + timing_.onfi.t_wb,
                   command.ready,
                   command.plane,
                   command.plane_ready};
  for (BusPhase& phase : tenure.phases) {
    phase.start += command.start;
    phase.end += command.start;
  }
  tenures.write(tenure);
}

unsigned ChannelBus::transport_dbg(tlm::tlm_generic_payload& payload) {
  const NandCommand* command = decode(payload);
  return command == nullptr ? 0 : dies[command->way]->transport_dbg(payload);
}

NandCommand* ChannelBus::decode(tlm::tlm_generic_payload& payload) const {
  auto* command = extension_of<NandCommand>(payload);
  if (command != nullptr && command->way < dies.size()) return command;
  payload.set_response_status(command == nullptr ? tlm::TLM_COMMAND_ERROR_RESPONSE
                                                 : tlm::TLM_ADDRESS_ERROR_RESPONSE);
  return nullptr;
}

}  // namespace ssdcosim
