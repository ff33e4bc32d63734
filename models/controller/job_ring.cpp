#include <ssdcosim/models/controller/job_ring.h>

#include <algorithm>
#include <utility>

namespace ssdcosim {

// Finished jobs stay for another turn of the ring, so that a critical path can lead through them.
JobRing::JobRing(std::uint32_t size, Agenda& agenda)
    : agenda_(agenda),
      size_(size),
      jobs_(std::bit_ceil(2 * size)),
      index_mask_(jobs_.size() - 1),
      all_done_(jobs_.size()),
      notes_(jobs_.size()) {}

bool JobRing::has_room(Time now) {
  while (oldest_ < first_open_ && all_done_[place_of(oldest_)] <= now) ++oldest_;
  return next_ - oldest_ < size_;
}

Time JobRing::all_done(Ticket ticket) const {
  if (ticket >= first_open_) return Time::max();
  return ticket + 1 == first_open_ ? jobs_done_ : all_done_[place_of(ticket)];
}

Ticket JobRing::slowest_of_quarter() {
  Ticket ticket = quarter_mark();
  while (ticket > oldest_ && (*this)[ticket].reached[Milestone::done] < all_done_[place_of(ticket)])
    --ticket;
  return ticket;
}

Job& JobRing::add(const Descriptor& descriptor, Time now) {
  if (oldest_ == next_) first_placed_ = next_;
  Job& job = (*this)[next_];
  warm_host_cache(&(*this)[next_ + 4]);
  job.descriptor = descriptor;
  job.ticket = next_++;
  job.posted = job.ready = now;
  job.critical = no_ticket;
  job.is_program = descriptor.operation == Operation::program;
  job.spent = {};
  job.reached.values.fill(Time::max());
  job.waiting_for = 1;
  job.after_all_programs = job.has_changed_cells = false;
  return job;
}

void JobRing::keep_owners(Job& job, std::size_t units) {
  owners_.resize(jobs_.size() * units);
  LogicalPage* kept = &owners_[place_of(job.ticket) * units];
  std::copy_n(std::exchange(job.descriptor.owners, kept), units, kept);
}

[[gnu::noinline]] void JobRing::keep_spare_area(Job& job) {
  spare_areas_.resize(jobs_.size());
  SpareArea& kept = spare_areas_[place_of(job.ticket)];
  kept = *std::exchange(job.descriptor.spare_area, &kept);
}

void JobRing::wait_for(Job& job, Ticket earlier, Milestone milestone) {
  if (!holds(earlier)) return;
  Job& awaited = (*this)[earlier];
  if (awaited.knows(milestone)) {
    delay(job, earlier, awaited.reached[milestone]);
    return;
  }
  Waiters& waiters = awaited.waiters[milestone];
  const std::uint32_t place = place_of(job.ticket);
  waiters = waiters.empty() ? Waiters{2 * place + 1} : link(place, waiters);
  ++job.waiting_for;
}

[[gnu::noinline]] Waiters JobRing::link(std::uint32_t place, Waiters rest) {
  if (free_links_.empty()) {
    free_links_ = {2 * static_cast<std::uint32_t>(links_.size())};
    links_.emplace_back();
  }
  const Waiters taken = free_links_;
  free_links_ = std::exchange(links_[taken.index()], {place, rest}).rest;
  return taken;
}

void JobRing::submit(Job& job) {
  if (!job.after_all_programs) release(place_of(job.ticket), no_ticket, job.ready);
  if (job.ticket == first_open_program_) advance_program_mark();
}

void JobRing::reach(Job& job, Milestone milestone, Time time) {
  for (std::size_t step = 0; step <= static_cast<std::size_t>(milestone); ++step) {
    if (job.reached.values[step] != Time::max()) continue;
    job.reached.values[step] = time;
    if (!job.waiters.values[step].empty())
      release_waiters(std::exchange(job.waiters.values[step], {}), job.ticket, time);
  }
  if (milestone != Milestone::done) return;
  if (job.ticket == first_open_program_) advance_program_mark();
  if (job.ticket == first_open_) advance_open_mark();
}

void JobRing::release_waiters(Waiters waiters, Ticket awaited, Time time) {
  // The jobs lie far apart, so fetching them all first lets the waits overlap.
  for (Waiters rest = waiters; !rest.is_one_job(); rest = links_[rest.index()].rest)
    expect_release(jobs_[links_[rest.index()].place]);
  while (!waiters.is_one_job()) {
    Link& first = links_[waiters.index()];
    release(first.place, awaited, time);
    waiters = std::exchange(first.rest, std::exchange(free_links_, waiters));
  }
  release(waiters.index(), awaited, time);
}

void JobRing::delay(Job& job, Ticket awaited, Time time) {
  if (time <= job.ready) return;
  job.ready = time;
  job.critical = awaited;
}

[[gnu::flatten]] inline void JobRing::release(std::uint32_t place, Ticket awaited, Time time) {
  Job& job = jobs_[place];
  delay(job, awaited, time);
  if (--job.waiting_for > 0) return;
  warm_host_cache(&job);
  expect(job, job.is_program ? Milestone::queued : Milestone::done);
  agenda_.add(job.ready, Agenda::Kind::job_ready, place);
}

void JobRing::let_go(Job& job, Ticket awaited, Time time) {
  release(place_of(job.ticket), awaited, time);
}

void JobRing::advance_program_mark() {
  for (; first_open_program_ < next_; ++first_open_program_) {
    Job& job = (*this)[first_open_program_];
    if (job.is_program) {
      if (!job.knows(Milestone::done)) break;
      if (job.reached[Milestone::done] <= programs_done_) continue;
      programs_done_ = job.reached[Milestone::done];
      last_program_ = first_open_program_;
    } else if (job.after_all_programs) {
      release(place_of(first_open_program_), last_program_, programs_done_);
    }
  }
}

void JobRing::advance_open_mark() {
  for (; first_open_ < next_ && (*this)[first_open_].knows(Milestone::done); ++first_open_) {
    jobs_done_ = std::max(jobs_done_, (*this)[first_open_].reached[Milestone::done]);
    all_done_[place_of(first_open_)] = jobs_done_;
  }
}

}  // namespace ssdcosim
