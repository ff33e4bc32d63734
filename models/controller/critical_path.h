#pragma once

#include <ssdcosim/models/breakdown.h>
#include <ssdcosim/models/controller/job_ring.h>

#include <deque>

namespace ssdcosim {

/// Explains a command's time in the drive by walking back from its completion, through whichever
/// job each one had to wait for last. See docs/timing.md.
class CriticalPath {
 public:
  explicit CriticalPath(JobRing& ring) : ring_(ring) {}

  /// The CPU waited for room in the ring from `from` to `to`, until `job` was done.
  void note_stall(Ticket job, Time from, Time to);
  /// From the command's arrival at the CPU to the time at which its completion was ready.
  Breakdown explain(const Job& completion);

 private:
  struct Stall {
    Time from;
    Time to;
    Breakdown breakdown;
  };

  /// Explains the job's own time before `time`, but none before `floor`. Returns where that ends.
  static Time unwind(const Job& job, bool is_own, Time time, Time floor, Breakdown& breakdown);
  void explain_firmware(Time from, Time to, Time dram_stall, Breakdown& breakdown);

  JobRing& ring_;
  /// In order of time.
  std::deque<Stall> stalls_;
};

}  // namespace ssdcosim
