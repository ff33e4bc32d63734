#include <ssdcosim/models/controller/die_queue.h>

#include <algorithm>

namespace ssdcosim {
namespace {

/// How far the controller looks into a queue for a partner.
constexpr std::size_t look_ahead = 32;

}  // namespace

/// Jobs come nearly in order, so the search starts at the back.
void DieQueue::Line::insert(Job& job) {
  if (first_ + size_ == entries_.size()) [[unlikely]]
    make_room();
  const Entry entry{job.ticket, &job, job.descriptor.page};
  Entry* hole = &entries_[first_ + size_++];
  for (const Entry* oldest = &entries_[first_]; hole != oldest && hole[-1].ticket > entry.ticket;
       --hole)
    *hole = hole[-1];
  *hole = entry;
}

void DieQueue::Line::make_room() {
  std::shift_left(entries_.begin(), entries_.end(),
                  static_cast<std::ptrdiff_t>(std::exchange(first_, 0)));
  entries_.resize(2 * size_ + 4);
}

Job& DieQueue::Line::remove(std::size_t index) {
  Entry* const oldest = &entries_[first_++];
  Job& job = *oldest[index].job;
  std::move_backward(oldest, oldest + index, oldest + index + 1);
  if (--size_ == 0) first_ = 0;
  return job;
}

void DieQueue::push(Job& job) { line_of(job).insert(job); }

const Job* DieQueue::peek() {
  if (empty()) return nullptr;
  return &next_line().front();
}

Job& DieQueue::pop(bool suspended) {
  Line& line = next_line();
  count_turn(line, suspended);
  Job& job = line.remove(0);
  if (!line.empty()) warm_host_cache(&line.front());
  return job;
}

Job* DieQueue::pop_partner(const Job& lead, std::uint32_t planes) {
  Line& line = line_of(lead);
  const Descriptor& wanted = lead.descriptor;
  const std::size_t end = std::min(line.entries().size(), look_ahead);
  for (std::size_t index = 0; index < end; ++index) {
    const Entry& entry = line.entries()[index];
    if (wanted.operation == Operation::read && entry.page.page != wanted.page.page) continue;
    const Job* job = entry.job;
    const Descriptor& offered = job->descriptor;
    const std::uint32_t plane = std::uint32_t{1} << job->plane;
    if ((planes & plane) != 0) continue;
    if (offered.operation == wanted.operation && offered.page.page == wanted.page.page &&
        offered.mode == wanted.mode && takes_partners(offered)) {
      return &line.remove(index);
    }
    // The programs and erases of a plane keep their order.
    if (wanted.operation != Operation::read && offered.operation != Operation::read)
      planes |= plane;
  }
  return nullptr;
}

Job* DieQueue::pop_read_of(PhysicalPage page) {
  for (Line* line : {&express_, &urgent_, &ordinary_}) {
    const std::size_t end = std::min(line->entries().size(), look_ahead);
    for (std::size_t index = 0; index < end; ++index) {
      const Entry& entry = line->entries()[index];
      if (entry.page.block == page.block && entry.page.page == page.page &&
          entry.job->descriptor.operation == Operation::read)
        return &line->remove(index);
    }
  }
  return nullptr;
}

Job* DieQueue::pop_read_in(std::uint32_t plane, bool suspended) {
  if (suspended && !read_may_overtake()) return nullptr;
  Line& line = next_line();
  const std::size_t end = std::min(line.entries().size(), look_ahead);
  for (std::size_t index = 0; index < end; ++index) {
    const Job& job = *line.entries()[index].job;
    if (job.descriptor.operation != Operation::read) break;
    if (job.plane != plane) continue;
    count_turn(line, suspended);
    return &line.remove(index);
  }
  return nullptr;
}

}  // namespace ssdcosim
