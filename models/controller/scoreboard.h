#pragma once

#include <ssdcosim/firmware/hal/sparse_table.h>
#include <ssdcosim/models/controller/job_ring.h>

namespace ssdcosim {

/// Finds what each new job has to wait for, from the frames and blocks that earlier ones use.
class Scoreboard {
 public:
  Scoreboard(JobRing& ring, std::uint64_t blocks) : ring_(ring), blocks_(blocks) {}

  Ticket post(const Descriptor& descriptor, Time now);

 private:
  struct FrameUse {
    Ticket writer = no_ticket;
    Ticket program = no_ticket;
    Ticket to_host = no_ticket;
  };
  struct BlockUse {
    Ticket read = no_ticket;
    /// A program or an erase.
    Ticket write = no_ticket;
  };

  FrameUse& use_of(Frame frame);
  void write_frame(Job& job);
  void read_frame(Job& job, Ticket FrameUse::*reader);
  void read_block(Job& job, PhysicalPage page);
  void write_block(Job& job);
  void erase_block(Job& job);
  void complete(Job& job);

  JobRing& ring_;
  std::vector<FrameUse> frames_;
  SparseTable<BlockUse, 256> blocks_;
  /// The jobs of the command that the firmware is handling.
  std::vector<Ticket> own_transfers_;
  std::vector<Ticket> own_programs_;
};

}  // namespace ssdcosim
