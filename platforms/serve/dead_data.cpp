#include <ssdcosim/platforms/serve/dead_data.h>

namespace ssdcosim {

DeadData::DeadData(HardwareAssembly& ssd)
    : volume_(ssd.drive().firmware().volume()),
      array_(ssd.drive().array()),
      controller_(ssd.flash().controller) {
  volume_.on_superseded = [this](VirtualPage page) {
    recent_.push_back({page, volume_.generation(volume_.block_of(page))});
  };
  ssd.cpu().on_handled = [this](Ticket last) { after_command(last); };
}

void DeadData::after_command(Ticket last) {
  constexpr std::size_t smallest_batch = 64;
  // These were located a command ago, as the firmware may have held a read of one back until now.
  if (!located_.empty()) posted_.push_back({std::exchange(located_, {}), last});
  if (recent_.size() >= 2 * retries_ + smallest_batch) {
    replaced_.push_back({std::exchange(recent_, {}), volume_.mark()});
    retries_ = 0;
  }
  for (; !replaced_.empty() && volume_.is_host_data_in_flash(replaced_.front().mark);
       replaced_.pop_front())
    locate(replaced_.front().pages);
  forget_what_is_done();
}

void DeadData::locate(const std::vector<Superseded>& pages) {
  for (const Superseded& dead : pages) {
    const VirtualBlock block = volume_.block_of(dead.page);
    if (volume_.generation(block) != dead.generation || volume_.next_offset(block) == 0) continue;
    if (volume_.is_waiting(dead.page) || volume_.owner_to_keep(dead.page).valid()) {
      recent_.push_back(dead);
      ++retries_;
      continue;
    }
    const Volume::UnitPlace place = volume_.find(dead.page);
    located_.push_back({place, array_.erase_count(place.page.block)});
  }
}

void DeadData::forget_what_is_done() {
  for (Posted& posted : posted_) {
    if (posted.done == Time::max()) posted.done = controller_.done_by(posted.last);
    if (posted.done == Time::max()) break;
  }
  for (; !posted_.empty() && posted_.front().done <= kernel_time(); posted_.pop_front()) {
    for (const auto& [place, erase_count] : posted_.front().units) {
      if (array_.erase_count(place.page.block) == erase_count)
        array_.forget_data(place.page, place.unit);
    }
  }
}

}  // namespace ssdcosim
