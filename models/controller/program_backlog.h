#pragma once

#include <ssdcosim/models/controller/job_ring.h>
#include <ssdcosim/models/fifo.h>

namespace ssdcosim {

/// Counts the packed pages that wait in the DRAM for their dies. Any one that leaves makes room for
/// the next, so a slow die holds the host back no more than its share.
class ProgramBacklog {
 public:
  explicit ProgramBacklog(JobRing& ring) : ring_(ring) {}

  void count_posted() { ++posted_; }
  /// The program's data has left the DRAM at that time.
  void count_sent(Ticket program, Time time);
  /// Makes a job that is being posted wait for its `Descriptor::backlog`.
  void admit(Job& job);

 private:
  struct Sent {
    Ticket program;
    Time time;
  };
  struct Waiting {
    Job* job;
    /// It may start when so many pages have been sent.
    std::uint64_t needed;
  };

  JobRing& ring_;
  std::uint64_t posted_ = 0;
  std::uint64_t sent_ = 0;
  /// The last that were sent. Their times are known before they come, and may still hold a job up.
  Fifo<Sent> recent_;
  Fifo<Waiting> waiting_;
};

}  // namespace ssdcosim
