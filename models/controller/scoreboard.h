#pragma once

#include <ssdcosim/firmware/hal/divisor.h>
#include <ssdcosim/firmware/hal/geometry.h>
#include <ssdcosim/firmware/hal/sparse_table.h>
#include <ssdcosim/models/controller/job_ring.h>
#include <ssdcosim/models/controller/program_backlog.h>

namespace ssdcosim {

/// Finds what each new job has to wait for, from the frames and blocks that earlier ones use.
class Scoreboard {
 public:
  /// With `keeps_frames`, a frame holds a program's data until the program is done.
  Scoreboard(JobRing& ring, const Geometry& geometry, bool keeps_frames = false)
      : ring_(ring),
        frees_frame_(keeps_frames ? Milestone::done : Milestone::taken),
        units_per_page_(geometry.units_per_page),
        frame_sectors_(geometry.sectors_per_unit()),
        writes_(geometry.blocks()) {}

  Ticket post(const Descriptor& descriptor, Time now);
  ProgramBacklog& backlog() { return backlog_; }

 private:
  static constexpr std::uint32_t read_lists = 1024;

  struct FrameUse {
    Ticket writer = no_ticket;
    Ticket program = no_ticket;
    /// A transfer to the host, or a copy.
    Ticket transfer = no_ticket;
  };

  FrameUse& use_of(Frame frame);
  Ticket& last_read_with(PhysicalBlock block) { return reads_[block.value % read_lists]; }
  void write_frames(Job& job);
  void read_frame(Job& job, Frame frame, Ticket FrameUse::*reader);
  void program_packed(Job& job);
  void read_block(Job& job, PhysicalPage page);
  void write_block(Job& job);
  void erase_block(Job& job);
  void complete(Job& job);

  JobRing& ring_;
  Milestone frees_frame_;
  ProgramBacklog backlog_{ring_};
  std::uint32_t units_per_page_;
  Divisor frame_sectors_;
  std::vector<FrameUse> frames_;
  /// The last program or erase of each block, and of any.
  SparseTable<Ticket, 256> writes_;
  Ticket last_write_ = no_ticket;
  /// The last read of each list. Blocks share the lists, as only the rare erase goes through one.
  std::vector<Ticket> reads_ = std::vector<Ticket>(read_lists);
  /// The jobs of the command that the firmware is handling.
  std::vector<Ticket> own_transfers_;
  std::vector<Ticket> own_programs_;
  std::vector<Ticket> own_erases_;
};

}  // namespace ssdcosim
