#pragma once

#include <ssdcosim/models/controller/job_ring.h>

#include <span>
#include <vector>

namespace ssdcosim {

/// The jobs that wait for one die, and the choice of which is next.
class DieQueue {
 public:
  /// `overtakes` is as in `ControllerParameters`.
  explicit DieQueue(std::uint32_t overtakes) : overtakes_(overtakes) {}

  bool empty() const { return express_.size() + urgent_.size() + ordinary_.size() == 0; }
  /// Whether a read waits that may still go ahead of the other jobs, a suspended one included.
  bool read_may_overtake() const {
    return !express_.empty() || (!urgent_.empty() && overtaken_ < overtakes_);
  }

  void push(Job& job);
  /// Null if the queue is empty.
  const Job* peek();
  /// `suspended` says that a write waits outside the queue.
  Job& pop(bool suspended = false);
  /// A copyback goes alone, and a word line's program has its planes already.
  static bool takes_partners(const Descriptor& descriptor) {
    return !descriptor.is_copyback() && descriptor.pages_before == 0;
  }
  /// Takes a job that can share a multi-plane command with `lead`, from a plane that is not among
  /// the bits of `planes`. Null if there is none.
  Job* pop_partner(const Job& lead, std::uint32_t planes);
  /// Takes a read of that page. Null if there is none.
  Job* pop_read_of(PhysicalPage page);
  /// Takes the plane's first read among those whose turn it is. Null if there is none.
  Job* pop_read_in(std::uint32_t plane, bool suspended);

 private:
  struct Entry {
    Ticket ticket;
    Job* job;
    /// A copy, so that a search need not visit the jobs.
    PhysicalPage page;
  };
  /// Oldest first.
  class Line {
   public:
    std::size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }
    std::span<const Entry> entries() const { return {entries_.data() + first_, size_}; }
    Job& front() const { return *entries_[first_].job; }
    void insert(Job& job);
    Job& remove(std::size_t index);

   private:
    [[gnu::noinline]] void make_room();

    std::vector<Entry> entries_;
    /// Those before it have left.
    std::size_t first_ = 0;
    std::size_t size_ = 0;
  };

  Line& line_of(const Job& job) {
    if (job.descriptor.operation != Operation::read || is_collection(job.descriptor.cause))
      return ordinary_;
    if (job.is_express) return express_;
    return overtakes_ > 0 ? urgent_ : ordinary_;
  }
  Line& next_line() {
    if (!express_.empty()) return express_;
    return read_may_overtake() || ordinary_.empty() ? urgent_ : ordinary_;
  }
  void count_turn(const Line& line, bool suspended) {
    if (&line != &express_)
      overtaken_ = &line == &urgent_ && (suspended || !ordinary_.empty()) ? overtaken_ + 1 : 0;
  }

  std::uint32_t overtakes_;
  std::uint32_t overtaken_ = 0;
  /// The reads of express commands, the other reads that may overtake, and the rest.
  Line express_;
  Line urgent_;
  Line ordinary_;
};

}  // namespace ssdcosim
