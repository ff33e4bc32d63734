#include <ssdcosim/models/controller/program_backlog.h>

namespace ssdcosim {

void ProgramBacklog::count_sent(Ticket program, Time time) {
  ++sent_;
  recent_.push_back({program, time});
  for (; !waiting_.empty() && waiting_.front().needed <= sent_; waiting_.pop_front())
    ring_.let_go(*waiting_.front().job, program, time);
  constexpr std::size_t next_to_go = 8;
  for (std::size_t index = 0; index < std::min(next_to_go, waiting_.size()); ++index)
    JobRing::expect_release(*waiting_[index].job);
}

void ProgramBacklog::admit(Job& job) {
  if (posted_ <= job.descriptor.backlog) return;
  const std::uint64_t needed = posted_ - job.descriptor.backlog;
  const auto number_of_oldest = [this] { return sent_ - recent_.size() + 1; };
  while (!recent_.empty() && number_of_oldest() < needed) recent_.pop_front();
  if (needed > sent_ || !waiting_.empty()) {
    JobRing::hold(job);
    waiting_.push_back({&job, needed});
  } else if (number_of_oldest() == needed) {
    JobRing::delay(job, recent_.front().program, recent_.front().time);
  }
}

}  // namespace ssdcosim
