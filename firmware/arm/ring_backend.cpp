#include <ssdcosim/firmware/arm/port.h>
#include <ssdcosim/firmware/arm/ring_backend.h>
#include <ssdcosim/firmware/hal/mail.h>

#include <algorithm>

namespace ssdcosim::board {

Ticket RingBackend::post(Cycles /*work*/, const Descriptor& descriptor) {
  const auto tail = static_cast<std::uint32_t>(posted_);
  while (tail - head_ == descriptor_slots) {
    head_ = read(Register::descriptor_head);
    if (tail - head_ == descriptor_slots) sleep_until_interrupt(Sleep::ring_full);
  }
  RingEntry& entry = shared().descriptors[tail % descriptor_slots];
  entry.slot = DescriptorSlot::of(descriptor);
  entry.after = descriptor.after;
  if (descriptor.owners != nullptr)
    std::copy_n(descriptor.owners, units_per_page_, entry.owners.begin());
  if (descriptor.spare_area != nullptr && descriptor.operation == Operation::read)
    spare_areas_.push_back(descriptor.spare_area);
  write(Register::descriptor_tail, tail + 1);
  return ++posted_;
}

void RingBackend::drain(Cycles /*work*/) {
  sleep_until_interrupt(Sleep::draining);
  for (SpareArea* area : spare_areas_) {
    write(Register::fetch, Fetch::spare_area);
    MailReader(at<Byte>(mailbox_address)).get_spare_area(*area);
  }
  spare_areas_.clear();
}

}  // namespace ssdcosim::board
