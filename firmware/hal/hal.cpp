#include <ssdcosim/firmware/hal/hal.h>

namespace ssdcosim {

void Hal::restart() {
  if (held_.units != 0) withdraw(held_);
  held_ = {};
  held_transfers_.clear();
  work_ = {};
  sequence_ = host_version_ = 0;
  free_frame_ = Frame(0);
  free_address_ = first_table_address;
}

void Hal::withdraw(const Descriptor& descriptor) {
  if (descriptor.operation > Operation::erase) return;
  --by_cause_[descriptor.cause][descriptor.operation];
  if (descriptor.is_copyback()) --by_cause_[descriptor.cause].read;
  if (descriptor.mode == CellMode::slc) --slc_by_cause_[descriptor.cause][descriptor.operation];
}

void Hal::read_spare_area(PhysicalPage page, Frame frame, CellMode mode, SpareArea& found) {
  count(Operation::read, Cause::recovery, mode);
  post(
      {.cause = Cause::recovery, .frame = frame, .page = page, .mode = mode, .spare_area = &found});
}

void Hal::read_unit(PhysicalPage page, std::uint32_t unit, Frame frame, SectorMask sectors,
                    Cause cause, Ticket after, std::uint32_t backlog, CellMode mode) {
  const UnitMask bit = UnitMask{1} << unit;
  if (held_.units != 0 && bit > held_.units && page.block == held_.page.block &&
      page.page == held_.page.page && frame == held_.frame + held_frames_ && cause == held_.cause) {
    // Tickets differ between backends, so they must not decide what is joined.
    held_.after = std::max(held_.after, after);
    held_.units |= bit;
    held_.sectors |= sectors << held_frames_++ * page_sectors_.value();
    held_.backlog = std::min(held_.backlog, backlog);
    return;
  }
  post_held();
  count(Operation::read, cause, mode);
  held_ = {.operation = Operation::read,
           .cause = cause,
           .frame = frame,
           .page = page,
           .sectors = sectors,
           .after = after,
           .units = bit,
           .backlog = backlog,
           .mode = mode};
  held_frames_ = 1;
}

Ticket Hal::program_packed(PhysicalPage page, Frame frame, const LogicalPage* owners, Cause cause,
                           std::size_t index, std::size_t count, bool fails, Ticket after,
                           CellMode mode, SpareArea* spare_area) {
  this->count(Operation::program, cause, mode);
  return post({.operation = Operation::program,
               .cause = cause,
               .fails = fails,
               .frame = frame,
               .page = page,
               .sectors = flash_.whole_page(),
               .spare = {*owners, sequence_++},
               .after = after,
               .owners = owners,
               .pages_before = static_cast<std::uint8_t>(index),
               .pages_after = static_cast<std::uint8_t>(count - 1 - index),
               .mode = mode,
               .spare_area = spare_area});
}

Ticket Hal::read_slc(PhysicalPage page, Frame frame, SectorMask sectors, Cause cause,
                     Ticket after) {
  count(Operation::read, cause, CellMode::slc);
  return post({.cause = cause,
               .frame = frame,
               .page = page,
               .sectors = sectors,
               .after = after,
               .mode = CellMode::slc});
}

void Hal::program_slc(PhysicalPage page, Frame frame, LogicalPage owner, Cause cause,
                      SpareArea* spare_area) {
  count(Operation::program, cause, CellMode::slc);
  post({.operation = Operation::program,
        .cause = cause,
        .frame = frame,
        .page = page,
        .sectors = geometry_.whole_page(),
        .spare = {owner, sequence_++},
        .mode = CellMode::slc,
        .spare_area = spare_area});
}

bool Hal::holds_back(const Descriptor& descriptor) {
  if (descriptor.operation == Operation::to_host && descriptor.frame - held_.frame < held_frames_) {
    held_transfers_.push_back(descriptor);
    return true;
  }
  send_held();
  return false;
}

Ticket Hal::send_held() {
  // A power loss may end the firmware in this call, and must find no read held then.
  const Descriptor read = held_;
  held_.units = 0;
  const Ticket ticket = send(read);
  for (const Descriptor& transfer : held_transfers_) send(transfer);
  held_transfers_.clear();
  return ticket;
}

}  // namespace ssdcosim
