#pragma once

#include <ssdcosim/firmware/hal/host_cache.h>
#include <ssdcosim/firmware/hal/spare_area.h>
#include <ssdcosim/models/controller/agenda.h>
#include <ssdcosim/models/messages.h>

#include <vector>

namespace ssdcosim {

/// The points in a job's life that another can wait for.
enum class Milestone : std::uint8_t {
  queued,  ///< it has its place in a die's queue
  taken,   ///< a program's data has left the frame
  done,
  count
};

/// A job's time from ready to done, but for its wait for the die.
struct TimeSpent {
  Time channel_wait{};
  Time transfer{};
  Time array{};
  Time dram{};
  /// The part of its wait in which the die worked for collection.
  Time behind_collection{};
};

/// Who waits for a milestone, the latest first: no job, one job, or a job and a further list.
struct Waiters {
  /// Twice the job's place plus one, or twice the number of a `JobRing::Link`.
  std::uint32_t code = 0;

  bool empty() const { return code == 0; }
  bool is_one_job() const { return code % 2 == 1; }
  std::uint32_t index() const { return code / 2; }
};

/// A posted descriptor. What other jobs look at comes first, within one line of the cache.
struct alignas(64) Job {
  /// The latest of its posting and the milestones that it has waited for.
  Time ready{};
  /// The job that made it wait longest, if any did.
  Ticket critical = no_ticket;
  /// `Time::max()` until known. A time can be known well before it comes.
  EnumArray<Milestone, Time> reached;
  EnumArray<Milestone, Waiters> waiters;
  std::uint32_t waiting_for = 0;
  bool is_program = false;
  bool after_all_programs = false;
  /// Its plane's place in the die.
  std::uint8_t plane = 0;
  bool is_express = false;

  Descriptor descriptor;
  Ticket ticket = no_ticket;
  TimeSpent spent;
  Time posted{};
  /// How long the CPU had waited for the DRAM on its command's behalf.
  Time dram_stall{};
  /// Its die has taken the program or the erase.
  bool has_changed_cells = false;

  bool knows(Milestone milestone) const { return reached[milestone] != Time::max(); }
};

/// What is seldom read of a job, and so is kept apart.
struct JobNotes {
  /// The program or erase that was posted for the same block before this one.
  Ticket previous_write = no_ticket;
  /// The read before this one in its list, and its block until an erase has waited for it.
  Ticket previous_read = no_ticket;
  PhysicalBlock read_block{};
  /// Of a completion, as in `CommandOrigin`.
  Time arrived{};
  Ticket first_ticket = no_ticket;
};

/// The descriptor ring and who waits for whom in it. A job goes on the agenda when it has nothing
/// left to wait for.
class JobRing {
 public:
  JobRing(std::uint32_t size, Agenda& agenda);

  Job& operator[](Ticket ticket) { return jobs_[place_of(ticket)]; }
  Job& at_place(std::uint32_t place) { return jobs_[place]; }
  JobNotes& notes(Ticket ticket) { return notes_[place_of(ticket)]; }
  /// Gives the job its own copy of what `Descriptor::owners` points to.
  void keep_owners(Job& job, std::size_t units);
  /// The same for `Descriptor::spare_area`.
  void keep_spare_area(Job& job);
  /// Null for `no_ticket`, and once a later job has its place.
  const Job* find(Ticket ticket) {
    const Job& job = (*this)[ticket];
    return ticket != no_ticket && job.ticket == ticket ? &job : nullptr;
  }
  Ticket oldest() const { return oldest_; }
  Ticket newest() const { return next_ - 1; }
  /// False for a job that was over when the newest was posted.
  bool holds(Ticket ticket) const { return ticket >= oldest_; }

  bool has_room(Time now);
  /// The job whose end, with those before it, leaves a quarter of a full ring free.
  Ticket quarter_mark() const { return oldest_ + (size_ - 1) / 4; }
  /// Of the jobs up to the quarter mark, the one that ends last.
  Ticket slowest_of_quarter();
  /// When the job and all before it are done; `Time::max()` until that is known.
  Time all_done(Ticket ticket) const;
  /// No earlier than that, and good for a job that has left the ring too.
  Time done_by(Ticket ticket) const { return ticket < first_open_ ? jobs_done_ : Time::max(); }

  /// Follow with any number of `wait_for`, and then `submit`.
  Job& add(const Descriptor& descriptor, Time now);
  void wait_for(Job& job, Ticket earlier, Milestone milestone);
  void submit(Job& job);
  /// These three are for a wait that is not for a milestone: until a time that `awaited` has set,
  /// or from `hold` until `let_go`.
  static void delay(Job& job, Ticket awaited, Time time);
  static void hold(Job& job) { ++job.waiting_for; }
  void let_go(Job& job, Ticket awaited, Time time);

  /// Also reaches the milestones before this one.
  void reach(Job& job, Milestone milestone, Time time);
  /// Hints that the job is about to be released, or to reach the milestone. They only speed the
  /// simulator up.
  static void expect_release(const Job& job) { warm_host_cache(&job.ready); }
  void expect(const Job& job, Milestone milestone) const {
    const Waiters waiters = job.waiters[milestone];
    if (waiters.is_one_job()) warm_host_cache(&jobs_[waiters.index()]);
  }

 private:
  struct Link {
    std::uint32_t place;
    Waiters rest;
  };

  std::uint32_t place_of(Ticket ticket) const {
    return static_cast<std::uint32_t>((ticket - first_placed_) & index_mask_);
  }
  void release(std::uint32_t place, Ticket awaited, Time time);
  Waiters link(std::uint32_t place, Waiters rest);
  [[gnu::noinline]] void release_waiters(Waiters waiters, Ticket awaited, Time time);
  void advance_program_mark();
  void advance_open_mark();

  Agenda& agenda_;
  std::uint32_t size_;
  std::vector<Job> jobs_;
  Ticket index_mask_;
  /// The job in the first place. An empty ring starts there again, so a light load stays in the
  /// cache.
  Ticket first_placed_ = 1;
  Ticket oldest_ = 1;
  Ticket next_ = 1;
  /// The first job, and the first program, whose end is not known.
  Ticket first_open_ = 1;
  Ticket first_open_program_ = 1;
  Time jobs_done_{};
  Time programs_done_{};
  Ticket last_program_ = no_ticket;
  /// By place: when the job and all before it are done.
  std::vector<Time> all_done_;
  std::vector<JobNotes> notes_;
  std::vector<LogicalPage> owners_;
  std::vector<SpareArea> spare_areas_;
  /// The first is not used.
  std::vector<Link> links_{1};
  Waiters free_links_;
};

}  // namespace ssdcosim
