#pragma once

#include <ssdcosim/models/findings.h>
#include <ssdcosim/models/sim_time.h>

#include <tlm>

#include <map>

namespace ssdcosim {

/// Goes between any initiator and target, passes every call on, and checks the non-blocking ones
/// against the phase rules of the TLM-2.0 base protocol.
class PhaseMonitor final : public sc_core::sc_module,
                           tlm::tlm_fw_transport_if<>,
                           tlm::tlm_bw_transport_if<> {
 public:
  tlm::tlm_target_socket<> from_initiator{"from_initiator"};
  tlm::tlm_initiator_socket<> to_target{"to_target"};

  PhaseMonitor(const sc_core::sc_module_name& name, Findings& findings);

  /// The open transactions will never end.
  void lose_power() {
    open_.clear();
    requesting_ = responding_ = nullptr;
  }

 private:
  using Payload = tlm::tlm_generic_payload;
  struct Progress {
    tlm::tlm_phase phase;
    Time time;
  };

  tlm::tlm_sync_enum nb_transport_fw(Payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override;
  tlm::tlm_sync_enum nb_transport_bw(Payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override;
  void b_transport(Payload& payload, sc_core::sc_time& delay) override {
    to_target->b_transport(payload, delay);
  }
  unsigned transport_dbg(Payload& payload) override { return to_target->transport_dbg(payload); }
  bool get_direct_mem_ptr(Payload& payload, tlm::tlm_dmi& dmi) override {
    return to_target->get_direct_mem_ptr(payload, dmi);
  }
  void invalidate_direct_mem_ptr(sc_dt::uint64 first, sc_dt::uint64 last) override {
    from_initiator->invalidate_direct_mem_ptr(first, last);
  }

  template <class Call>
  tlm::tlm_sync_enum watch(Payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay,
                           bool forward, Call call);
  void see(const Payload& payload, const tlm::tlm_phase& phase, Time time,
           bool from_initiator_side);
  void end(const Payload& payload);
  void require(bool condition, const char* problem);

  Findings& findings_;
  std::map<const Payload*, Progress> open_;
  /// The transactions between BEGIN and END of the request, and of the response.
  const Payload* requesting_ = nullptr;
  const Payload* responding_ = nullptr;
};

}  // namespace ssdcosim
