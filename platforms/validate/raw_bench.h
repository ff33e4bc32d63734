#pragma once

#include <ssdcosim/platforms/drive/flash_back_end.h>

namespace ssdcosim {

/// What every die is given at once.
struct Round {
  Operation operation;
  /// Commands for each die.
  std::uint32_t count = 1;
  /// They go over so many planes first, and then on by `stride` pages, or by a block if it is 0.
  std::uint32_t planes = 1;
  std::uint32_t stride = 1;
  /// The page that they start at, counted through a plane.
  std::uint32_t first = 0;
  bool copyback = false;
  /// The commands make one program unit. It needs a bench of one die.
  bool is_program_unit = false;
};

/// A command tester in place of the CPU: raw descriptors go through the real flash controller,
/// buses and dies, from a memory that takes no time. A round starts when the last is over.
class RawBench final : public sc_core::sc_module {
 public:
  RawBench(const sc_core::sc_module_name& name, const FlashParameters& hardware,
           std::vector<Round> rounds, Findings& findings);

  /// How long each round took, once the simulation is over.
  const std::vector<Time>& times() const { return times_; }
  Activity activity() const;

 private:
  void run();
  Descriptor describe(const Round& round, std::uint32_t index, std::uint32_t die) const;
  /// Null waits until all is done.
  void send(const Descriptor* descriptor);
  tlm::tlm_sync_enum on_response(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                 sc_core::sc_time& delay);

  std::vector<Round> rounds_;
  FlashParameters hardware_;
  NandArray array_;
  SparseMemory memory_;
  Dram dram_;
  FlashBackEnd flash_;
  tlm_utils::simple_initiator_socket<RawBench> controller_{"controller"};
  tlm_utils::passthrough_target_socket<RawBench> no_host_{"no_host"};
  Transaction<DescriptorMessage> message_;
  sc_core::sc_event responded_;
  std::vector<Time> times_;
};

}  // namespace ssdcosim
