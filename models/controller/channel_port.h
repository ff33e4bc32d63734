#pragma once

#include <ssdcosim/models/controller/controller_parameters.h>
#include <ssdcosim/models/controller/flash_work.h>
#include <ssdcosim/models/controller/job_ring.h>
#include <ssdcosim/models/controller/program_backlog.h>
#include <ssdcosim/models/dram/frame_port.h>
#include <ssdcosim/models/probe.h>

namespace ssdcosim {

/// What the channels of one controller have in common.
struct ControllerCore {
  ControllerParameters parameters;
  JobRing& ring;
  Agenda& agenda;
  FramePort& dram;
  Probe<FlashOperation>& operations;
  ProgramBacklog& backlog;
  std::uint32_t units_per_page;
  /// Holds a page's payload between the bus and the DRAM.
  std::vector<Byte> page;
  FlashService service{};
};

/// A job that has its die.
struct ActiveJob {
  ActiveJob(Job* taken, Time time) : job(taken), started(time) {}

  Job* job;
  Time started;
  /// The die's work on a read, and on a program or an erase.
  Time reading{};
  Time writing{};
  Time bus{};
  /// A read whose page another job has brought into the register.
  bool shares = false;
};

/// The flash controller's end of one bus: it sends tenures, moves their data through the ECC
/// engine, and keeps each job's account of time.
class ChannelPort {
 public:
  ChannelPort(ControllerCore& core, tlm::tlm_initiator_socket<>& bus);

  /// Each of these asks for the bus at `wanted`, and returns the end of the tenure.
  Time send(ActiveJob& active, std::uint32_t way, Opcode opcode, Closing closing, Time wanted);
  /// The job has waited since `wanted`, and is granted the bus `now`.
  Time send_page(ActiveJob& active, std::uint32_t way, Closing closing, Time wanted, Time now);
  /// Finishes the job, too.
  Time fetch_page(ActiveJob& active, std::uint32_t way, Opcode opcode, Time wanted, Time now);
  /// A status read that counts as the job's wait for its die, and not as its own time on the bus.
  Time poll(ActiveJob& active, std::uint32_t way, Time now);

  /// What the last tenure brought back.
  const NandCommand& reply() const { return command_.detail; }
  /// Books the work that the last tenure started.
  void book_work(ActiveJob& active, std::uint32_t pages_a_plane) const;
  void finish(const ActiveJob& active, Time done);

 private:
  Time transmit(ActiveJob& active, std::uint32_t way, Opcode opcode, Closing closing,
                Time earliest);
  [[gnu::noinline]] void publish(const ActiveJob& active, Time done);
  /// When the ECC engine has seen the whole of what the job moves, which starts to arrive then.
  Time through_ecc(const Job& job, Time start);

  ControllerCore& core_;
  Route bus_;
  Time page_in_;
  Time ecc_free_{};
  Transaction<NandCommand> command_;
};

}  // namespace ssdcosim
