#pragma once

#include <ssdcosim/models/channel/bus_timing.h>
#include <ssdcosim/models/probe.h>

#include <tlm_utils/simple_initiator_socket.h>

namespace ssdcosim {

/// The wires of one channel. Tenures get them one at a time, in the order of the calls. See
/// docs/models/channel.md.
class ChannelBus final : public sc_core::sc_module, private ImmediateTarget<ChannelBus> {
 public:
  tlm::tlm_target_socket<> socket{"socket"};
  sc_core::sc_vector<tlm_utils::simple_initiator_socket<ChannelBus>> dies;
  Probe<BusTenure> tenures{"tenures"};

  /// `channel` names the bus in its `tenures`.
  ChannelBus(const sc_core::sc_module_name& name, const BusTiming& timing, std::size_t die_count,
             std::uint32_t channel = 0);

  /// How long the bus has been held.
  Time activity() const { return held_; }

 private:
  friend ImmediateTarget;
  Time serve(tlm::tlm_generic_payload& payload, Time now);

  void end_of_elaboration() override;
  unsigned transport_dbg(tlm::tlm_generic_payload& payload) override;
  /// Null, with an error response set, if the payload is for no die.
  NandCommand* decode(tlm::tlm_generic_payload& payload) const;
  [[gnu::noinline]] void publish(const NandCommand& command);

  /// What the `dies` are bound to, which a socket takes several loads to find.
  std::vector<tlm::tlm_fw_nonblocking_transport_if<>*> targets_;
  BusTiming timing_;
  Rate out_rate_{timing_.onfi.out_rate};
  Time page_out_ = timing_.page_out();
  EnumArray<Opcode, Time> lengths_;
  std::uint32_t channel_;
  Time free_{};
  Time held_{};
};

}  // namespace ssdcosim
