#pragma once

#include <ssdcosim/models/cpu/inbox.h>
#include <ssdcosim/models/dram/dram.h>
#include <ssdcosim/models/messages.h>
#include <ssdcosim/models/probe.h>

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/tlm_quantumkeeper.h>

namespace ssdcosim {

struct CpuParameters {
  Rate clock;
  /// How far the firmware may run ahead of the hardware.
  Time quantum{};
  /// Spent on each wake-up from sleep.
  Cycles wake;
  /// How long the drive must have been quiet before idle work starts.
  Time idle_delay{};
};

struct CpuActivity {
  Time executing{};
  /// Waiting for the DRAM.
  Time stalled{};
};

/// A stretch of time in which the CPU was awake.
struct CpuSpan {
  Time start;
  Time end;
  bool stalled;
};

/// The controller's CPU. The firmware runs in its thread. See docs/models/cpu.md.
class Cpu final : public sc_core::sc_module, public Backend, private ImmediateTarget<Cpu> {
 public:
  /// Takes `CommandMessage`s.
  tlm::tlm_target_socket<> commands{"commands"};
  tlm_utils::simple_initiator_socket<Cpu> controller{"controller"};
  tlm_utils::simple_initiator_socket<Cpu> dram{"dram"};
  Probe<CpuSpan> spans{"spans"};
  /// Called when the firmware has handled a command, with the last ticket that it got.
  std::function<void(Ticket)> on_handled;

  Cpu(const sc_core::sc_module_name& name, const CpuParameters& parameters, Program& program);

  Ticket post(Cycles work, const Descriptor& descriptor) override;
  void access(Cycles work, std::uint64_t address, Access direction) override;
  void execute(Cycles work) override;
  void drain(Cycles work) override;

  /// The power is failing. The firmware takes no more commands, and shuts down.
  void warn();
  /// Ends the firmware's thread wherever it is. Call it from another process.
  void lose_power();
  /// Starts another firmware, which recovers first.
  void power_on(Program& program);
  /// Comes when the firmware has recovered, or has shut down.
  const sc_core::sc_event& settled() const { return settled_; }
  bool is_ready() const { return power_ == Power::on; }
  bool has_shut_down() const { return power_ == Power::shut_down; }

  /// The run is over, so work left for idle time stays undone.
  void stop_idle_work() { idle_work_allowed_ = false; }

  const CpuActivity& activity() const { return activity_; }

 private:
  /// Has its own quantum, so that the platform around it keeps the global one.
  class QuantumKeeper final : public tlm_utils::tlm_quantumkeeper {
   public:
    explicit QuantumKeeper(Time quantum) : quantum_(to_sc(quantum)) {}

    // As in the base class, without its calls into the library.
    bool need_sync() const override {
      return annotated_time(m_local_time) >= from_sc(m_next_sync_point);
    }
    /// Starts a quantum at `now`, which may be ahead of the kernel.
    void restart(Time now, Time local) {
      m_local_time = delay_until(local);
      m_next_sync_point = to_sc(now) + quantum_;
    }

   private:
    sc_core::sc_time quantum_;
  };

  enum class Power : std::uint8_t { on, failing, shut_down, off, starting };

  friend ImmediateTarget;
  Time serve(tlm::tlm_generic_payload& payload, Time now);
  tlm::tlm_sync_enum on_response(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                 sc_core::sc_time& delay);
  void run();
  void serve_commands();
  bool idle();
  bool send(Transaction<DescriptorMessage>& message);
  void sleep();
  [[gnu::noinline]] void sync();
  [[gnu::noinline]] void await_room();
  /// Lets the hardware run up to `time`. False if that takes the kernel.
  bool skip_to(Time time);
  void ring_doorbell();
  void catch_up(Time now, Time local);
  /// Wakes the thread to plan its sleep anew, if it would miss the next interrupt.
  void shorten_sleep();
  void spend(Cycles work);
  [[gnu::noinline]] void publish(Time length, bool stalled);
  Time local_time() const { return annotated_time(keeper_.get_local_time()); }

  CpuParameters parameters_;
  Program* program_;
  Power power_ = Power::on;
  sc_core::sc_process_handle thread_;
  sc_core::sc_event powered_;
  sc_core::sc_event settled_;
  sc_core::sc_event has_drained_;
  bool awaits_drain_ = false;
  QuantumKeeper keeper_;
  Inbox inbox_;
  /// How far the hardware has come. The kernel's time may lag, and the firmware's own may lead.
  Time now_{};
  /// `Time::min()` unless the thread waits for `wake_`.
  Time asleep_until_ = Time::min();
  sc_core::sc_event wake_;
  sc_core::sc_event ring_has_room_;
  Transaction<DescriptorMessage> descriptor_;
  Transaction<DescriptorMessage> drain_query_;
  Transaction<Doorbell> doorbell_;
  Transaction<ModelledAccess> table_access_;
  bool idle_work_allowed_ = true;
  bool drain_query_open_ = false;
  /// When the hardware ran out of work; `Time::max()` if it has had more since.
  Time drained_ = Time::max();
  bool last_was_idle_work_ = false;
  CpuActivity activity_;
};

}  // namespace ssdcosim
