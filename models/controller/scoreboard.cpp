#include <ssdcosim/models/controller/scoreboard.h>

#include <utility>

namespace ssdcosim {

Ticket Scoreboard::post(const Descriptor& descriptor, Time now) {
  Job& job = ring_.add(descriptor, now);
  ring_.wait_for(job, descriptor.after, Milestone::done);
  switch (descriptor.operation) {
    case Operation::read:
      write_frames(job);
      read_block(job, descriptor.page);
      break;
    case Operation::program:
      if (descriptor.is_copyback()) {
        read_block(job, descriptor.source);
      } else if (descriptor.owners != nullptr) {
        program_packed(job);
      } else {
        read_frame(job, descriptor.frame, &FrameUse::program);
      }
      write_block(job);
      if (descriptor.cause == Cause::host) own_programs_.push_back(job.ticket);
      break;
    case Operation::erase:
      erase_block(job);
      if (descriptor.cause == Cause::host) own_erases_.push_back(job.ticket);
      break;
    case Operation::from_host:
      write_frames(job);
      own_transfers_.push_back(job.ticket);
      break;
    case Operation::to_host:
      read_frame(job, descriptor.frame, &FrameUse::transfer);
      own_transfers_.push_back(job.ticket);
      break;
    case Operation::copy:
      read_frame(job, descriptor.copied_frame, &FrameUse::transfer);
      write_frames(job);
      break;
    case Operation::clear:
      write_frames(job);
      job.after_all_programs = descriptor.durability == Durability::all_programs;
      break;
    case Operation::complete:
      complete(job);
      break;
  }
  if (descriptor.backlog != any_backlog) backlog_.admit(job);
  ring_.submit(job);
  return job.ticket;
}

Scoreboard::FrameUse& Scoreboard::use_of(Frame frame) {
  if (frame.value >= frames_.size()) frames_.resize(frame.value + 1);
  return frames_[frame.value];
}

void Scoreboard::write_frames(Job& job) {
  const auto last_sector = static_cast<std::uint32_t>(std::bit_width(job.descriptor.sectors >> 1));
  for (std::uint32_t index = 0; index <= last_sector / frame_sectors_; ++index) {
    FrameUse& use = use_of(job.descriptor.frame + index);
    ring_.wait_for(job, std::exchange(use.writer, job.ticket), Milestone::done);
    ring_.wait_for(job, std::exchange(use.program, no_ticket), frees_frame_);
    ring_.wait_for(job, std::exchange(use.transfer, no_ticket), Milestone::taken);
  }
}

/// Readers of one kind go in turn, so the next writer need wait only for the last of each.
void Scoreboard::read_frame(Job& job, Frame frame, Ticket FrameUse::*reader) {
  FrameUse& use = use_of(frame);
  ring_.wait_for(job, use.writer, Milestone::done);
  ring_.wait_for(job, std::exchange(use.*reader, job.ticket), Milestone::taken);
}

/// The last page of a program unit stands for them all in the die's queue, so it waits for the
/// rest.
void Scoreboard::program_packed(Job& job) {
  ring_.keep_owners(job, units_per_page_);
  backlog_.count_posted();
  for (std::uint32_t unit = 0; unit < units_per_page_; ++unit)
    read_frame(job, job.descriptor.frame + unit, &FrameUse::program);
  if (job.descriptor.pages_before > 0) ring_.wait_for(job, job.ticket - 1, Milestone::queued);
}

/// A read waits for its own page's program, not for the later ones of its block.
void Scoreboard::read_block(Job& job, PhysicalPage page) {
  JobNotes& notes = ring_.notes(job.ticket);
  notes.previous_read = std::exchange(last_read_with(page.block), job.ticket);
  notes.read_block = page.block;
  if (!ring_.holds(last_write_)) return;
  Ticket write = writes_[page.block.value];
  while (ring_.holds(write) && ring_[write].descriptor.page.page > page.page) {
    write = ring_.notes(write).previous_write;
  }
  ring_.wait_for(job, write, Milestone::done);
}

/// A die takes its programs and erases oldest first, so it is enough that the last one is queued.
void Scoreboard::write_block(Job& job) {
  if (job.descriptor.spare_area != nullptr) ring_.keep_spare_area(job);
  const Ticket previous = std::exchange(writes_[job.descriptor.page.block.value], job.ticket);
  last_write_ = job.ticket;
  ring_.notes(job.ticket).previous_write = previous;
  if (!ring_.holds(previous)) return;
  // A program unit joins the queue with its last page.
  const Ticket end_of_unit = previous + ring_[previous].descriptor.pages_after;
  ring_.wait_for(job, end_of_unit < job.ticket ? end_of_unit : previous, Milestone::queued);
}

void Scoreboard::erase_block(Job& job) {
  write_block(job);
  const PhysicalBlock block = job.descriptor.page.block;
  for (Ticket read = last_read_with(block); ring_.holds(read);
       read = ring_.notes(read).previous_read) {
    if (ring_.notes(read).read_block != block) continue;
    ring_.notes(read).read_block = {};
    ring_.wait_for(job, read, Milestone::done);
  }
  job.after_all_programs = true;
}

void Scoreboard::complete(Job& job) {
  for (const Ticket transfer : own_transfers_) ring_.wait_for(job, transfer, Milestone::done);
  if (job.descriptor.durability == Durability::own_programs) {
    for (const Ticket program : own_programs_) ring_.wait_for(job, program, Milestone::done);
  }
  if (job.descriptor.durability == Durability::own_erases) {
    for (const Ticket erase : own_erases_) ring_.wait_for(job, erase, Milestone::done);
  }
  job.after_all_programs = job.descriptor.durability == Durability::all_programs;
  own_transfers_.clear();
  own_programs_.clear();
  own_erases_.clear();
}

}  // namespace ssdcosim
