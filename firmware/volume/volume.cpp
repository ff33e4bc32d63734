#include <ssdcosim/firmware/volume/volume.h>

#include <algorithm>
#include <stdexcept>

namespace ssdcosim {
namespace {

constexpr std::uint32_t repair_frames = 4;
/// How many blocks static wear levelling looks at for each one that is erased.
constexpr std::uint32_t sweep_steps = 8;

}  // namespace

Volume::Volume(Hal& hal, const Settings& settings, Counters& counters, std::uint32_t stripe,
               std::uint32_t staging_frames)
    : hal_(hal),
      stripe_(stripe),
      block_pages_(hal.geometry().pages_per_block * stripe),
      faults_(settings, hal.geometry()),
      placement_(hal.geometry(), stripe, faults_.reserved_blocks()),
      free_(blocks()),
      state_(blocks()),
      owners_(hal.geometry().pages()),
      staging_(hal.reserve_frames(staging_frames), staging_frames),
      repair_staging_(hal.reserve_frames(repair_frames), repair_frames),
      endurance_(settings.count("wear.endurance")),
      static_threshold_(settings.count("wear.static_threshold")),
      copyback_(settings.flag("controller.copyback")),
      program_failures_(counters["faults.program_failures"]),
      erase_failures_(counters["faults.erase_failures"]),
      worn_out_(counters["wear.worn_out_blocks"]),
      static_moves_(counters["wear.static_moves"]) {
  placement_.leave_out(faults_.factory_bad());
}

VirtualBlock Volume::allocate() {
  hal_.charge(Step::choose_block);
  const VirtualBlock block = free_.take();
  state_[block.value].cold_after = releases_ + blocks();
  return block;
}

void Volume::release(VirtualBlock block, Cause cause) {
  BlockState& state = state_[block.value];
  if (state.valid_pages != 0) throw std::logic_error("the FTL released a block with valid pages");
  state.next_offset = 0;
  ++releases_;
  erase(block, cause);
  if (static_threshold_ > 0 && !read_only_) level_wear(block);
  free_.give(block, placement_.wear(block));
}

void Volume::program(VirtualPage page, Frame frame, LogicalPage owner, Cause cause) {
  place(page, frame, owner, cause);
  mark_valid(page, owner);
}

void Volume::mark_valid(VirtualPage page, LogicalPage owner) {
  owners_.set(page, owner);
  BlockState& state = state_[block_of(page).value];
  ++state.valid_pages;
  state.next_offset = page.value % by_block_ + 1;
}

void Volume::invalidate(VirtualPage page) {
  owners_.invalidate(page);
  --state_[block_of(page).value].valid_pages;
}

void Volume::move(VirtualPage from, VirtualPage to, Cause cause) {
  const LogicalPage moved = owner(from);
  if (copyback_ && can_copy_back(physical(from), physical(to))) {
    hal_.copyback(physical(from), physical(to), moved, cause);
    invalidate(from);
    mark_valid(to, moved);
    return;
  }
  const Frame frame = staging_frame();
  read(from, frame, hal_.geometry().whole_page(), cause);
  invalidate(from);
  program(to, frame, moved, cause);
}

/// A program that is to fail goes through the DRAM, where its data is needed again.
bool Volume::can_copy_back(PhysicalPage from, PhysicalPage to) {
  if (hal_.geometry().plane_of(from.block) != hal_.geometry().plane_of(to.block)) return false;
  failure_drawn_ = can_fail() && faults_.program_fails();
  return !failure_drawn_;
}

void Volume::fill(std::uint32_t pages, NandArray& array) {
  owners_.start_as_identity(pages);
  hal_.skip_sequence(pages);
  for (std::uint64_t first = 0; first < pages; first += block_pages_) {
    const VirtualBlock block = free_.take();
    const auto used =
        static_cast<std::uint32_t>(std::min<std::uint64_t>(block_pages_, pages - first));
    state_[block.value] = {used, used};
    for (std::uint32_t index = 0; index < std::min(stripe_, used); ++index) {
      array.preload(placement_.member(block, index),
                    static_cast<std::uint32_t>(divide_up(used - index, stripe_)),
                    LogicalPage(static_cast<std::uint32_t>(first) + index), stripe_);
    }
  }
}

void Volume::start_measuring() {
  measuring_ = true;
  placement_.start_measuring();
}

void Volume::place(VirtualPage page, Frame frame, LogicalPage owner, Cause cause) {
  PhysicalPage target = physical(page);
  const PhysicalPage first_try = target;
  Ticket failure = no_ticket;
  while (faults_.programs_can_fail() && program_fails(page, frame, owner, failure)) {
    while (!rescue(page, first_try, failure)) {
      // The spare failed too, so the next one gets the pages.
    }
    target = physical(page);
  }
  hal_.program(target, frame, owner, cause, false, failure);
}

bool Volume::program_fails(VirtualPage page, Frame frame, LogicalPage owner, Ticket& failure) {
  if (!std::exchange(failure_drawn_, false) && !(can_fail() && faults_.program_fails()))
    return false;
  ++program_failures_;
  failure = hal_.program(physical(page), frame, owner, Cause::bad_block, true, failure);
  retire(block_of(page), page.value % block_pages_ % stripe_);
  return true;
}

bool Volume::rescue(VirtualPage page, PhysicalPage first_try, Ticket& failure) {
  for (std::uint32_t number = 0; number < first_try.page; ++number) {
    const VirtualPage kept(page.value - (first_try.page - number) * stripe_);
    if (!owner(kept).valid()) continue;
    const Frame frame = repair_staging_.next();
    hal_.read({first_try.block, number}, frame, hal_.geometry().whole_page(), Cause::bad_block,
              failure);
    if (program_fails(kept, frame, owner(kept), failure)) return false;
    hal_.program(physical(kept), frame, owner(kept), Cause::bad_block);
  }
  return true;
}

void Volume::erase(VirtualBlock block, Cause cause) {
  placement_.count_erase(block);
  const bool row_is_old = placement_.wear(block) >= endurance_;
  for (std::uint32_t index = 0; index < stripe_; ++index) {
    const bool fails = can_fail() && faults_.erase_fails();
    hal_.erase(placement_.member(block, index), cause, fails);
    if (fails) {
      ++erase_failures_;
      retire(block, index);
    } else if (row_is_old && can_fail() && placement_.member_wear(block, index) >= endurance_) {
      ++worn_out_;
      retire(block, index);
    }
  }
}

/// Faults stop with the last spare, so only a worn block can find none. It has one use left.
void Volume::retire(VirtualBlock block, std::uint32_t index) {
  if (placement_.spares() > 0) placement_.replace(block, index);
  read_only_ = placement_.spares() == 0;
}

void Volume::level_wear(VirtualBlock erased) {
  for (std::uint32_t step = 0; step < sweep_steps; ++step) {
    sweep_ = VirtualBlock((sweep_.value + 1) % blocks());
    const VirtualBlock cold = sweep_;
    const BlockState& state = state_[cold.value];
    if (state.next_offset == 0 || releases_ < state.cold_after ||
        placement_.wear(erased) < std::uint64_t{placement_.wear(cold)} + static_threshold_) {
      continue;
    }
    ++static_moves_;
    hal_.charge(Step::choose_block);
    // After the swap, the old copies are where `erased` points.
    placement_.swap_rows(erased, cold);
    for (std::uint32_t offset = 0; offset < state.next_offset; ++offset) {
      const VirtualPage page = page_of(cold, offset);
      if (!owner(page).valid()) continue;
      const Frame frame = staging_frame();
      read(page_of(erased, offset), frame, hal_.geometry().whole_page(), Cause::wear_levelling);
      place(page, frame, owner(page), Cause::wear_levelling);
    }
    erase(erased, Cause::wear_levelling);
    return;
  }
}

}  // namespace ssdcosim
