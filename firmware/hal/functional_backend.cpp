#include <ssdcosim/firmware/hal/functional_backend.h>

#include <algorithm>

namespace ssdcosim {

FunctionalBackend::FunctionalBackend(NandArray& array, SparseMemory& memory,
                                     const OperationTimes& times, const OperationTimes& slc_times)
    : array_(array),
      memory_(memory),
      times_(times),
      slc_times_(slc_times),
      page_(array.page_bytes()) {}

Ticket FunctionalBackend::post(Cycles /*work*/, const Descriptor& descriptor) {
  const OperationTimes& times = descriptor.mode == CellMode::slc ? slc_times_ : times_;
  if (nvram_ != nullptr) nvram_->follow(descriptor);
  switch (descriptor.operation) {
    case Operation::read:
      busy_ += times.read;
      array_.read(descriptor.page, page_);
      if (descriptor.spare_area != nullptr) array_.read(descriptor.page, *descriptor.spare_area);
      gather_units(page_, descriptor.units, frame_bytes_);
      move_data(descriptor);
      break;
    case Operation::program:
      busy_ += times.program;
      if (descriptor.is_copyback()) {
        busy_ += times.read;
        array_.read(descriptor.source, page_);
      } else {
        move_data(descriptor);
      }
      if (!descriptor.fails)
        array_.program(descriptor.page, descriptor.spare, page_, descriptor.owners,
                       descriptor.spare_area);
      break;
    case Operation::erase:
      busy_ += times.erase;
      if (!descriptor.fails) {
        array_.erase(descriptor.page.block, descriptor.spare_area);
      } else if (descriptor.spare_area != nullptr) {
        array_.spoil(descriptor.page.block);
      }
      break;
    case Operation::clear:
      std::fill(page_.begin(), page_.end(), 0);
      move_data(descriptor);
      break;
    case Operation::copy:
      memory_.read(descriptor.copied_frame.value * frame_bytes_, {page_.data(), frame_bytes_});
      move_data(descriptor);
      break;
    case Operation::from_host:
    case Operation::to_host:
      move_data(descriptor);
      break;
    case Operation::complete:
      break;
  }
  if (descriptor.fails) array_.mark_bad(descriptor.page.block);
  return no_ticket;
}

Time FunctionalBackend::time_for(const Descriptor& descriptor) const {
  if (descriptor.operation > Operation::erase) return {};
  const OperationTimes& times = descriptor.mode == CellMode::slc ? slc_times_ : times_;
  return times[descriptor.operation] + (descriptor.is_copyback() ? times.read : Time{});
}

/// Moves the descriptor's sectors between its frame and the host's memory or `page_`.
void FunctionalBackend::move_sectors(const Descriptor& descriptor) {
  const Payload payload = array_.payload();
  const bool leaves_frame =
      descriptor.operation == Operation::program || descriptor.operation == Operation::to_host;
  for_each_run(descriptor.sectors, [&](std::uint32_t first, std::uint32_t count) {
    const std::size_t offset = payload_bytes(payload, first);
    const std::uint64_t address = descriptor.frame.value * frame_bytes_ + offset;
    Byte* other =
        descriptor.command == nullptr
            ? &page_[offset]
            : host_memory(descriptor, first, array_.geometry().sectors_per_unit(), payload);
    const std::span<Byte> data(other, payload_bytes(payload, count));
    if (leaves_frame) {
      memory_.read(address, data);
    } else {
      memory_.write(address, data);
    }
  });
}

}  // namespace ssdcosim
