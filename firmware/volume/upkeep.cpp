// The volume's work on true pages and blocks: programs and erases, what follows when they fail, and
// static wear levelling.
#include <ssdcosim/firmware/volume/packer.h>
#include <ssdcosim/firmware/volume/slc_cache.h>
#include <ssdcosim/firmware/volume/volume.h>

#include <algorithm>
#include <utility>

namespace ssdcosim {
namespace {

/// How many blocks static wear levelling looks at for each one that is erased.
constexpr std::uint32_t sweep_steps = 8;

/// Of a program unit, whose pages go over its planes first.
std::vector<PageImage> pages_of_plane(std::span<const PageImage> program_unit, std::uint32_t plane,
                                      std::uint32_t planes) {
  std::vector<PageImage> pages;
  for (std::size_t index = plane; index < program_unit.size(); index += planes)
    pages.push_back(program_unit[index]);
  return pages;
}

}  // namespace

struct Volume::WordLine {
  std::vector<PageImage> pages;
  std::vector<LogicalPage> owners;
};

StagingFrames Volume::reserve_word_lines(std::uint32_t count) const {
  return hal_.reserve_staging(count, word_line_pages() * by_page_.value());
}

PageImage Volume::image_of(VirtualPage page, Frame frame, const LogicalPage& owner,
                           Cause cause) const {
  const std::uint32_t offset = page.value % by_block_;
  return {offset % by_stripe_, offset / by_stripe_, frame, &owner, cause, page};
}

void Volume::place(VirtualPage page, Frame frame, LogicalPage owner, Cause cause) {
  if (cache_ || faults_.programs_can_fail() || labels_) {
    place_with_care(page, frame, owner, cause);
  } else {
    hal_.program(physical(page), frame, owner, cause);
  }
}

void Volume::place_with_care(VirtualPage page, Frame frame, LogicalPage owner, Cause cause) {
  const PageImage image = image_of(page, frame, owner, cause);
  if (cache_ && cache_->takes(block_of(page), {&image, 1})) return;
  Ticket failure = no_ticket;
  if (faults_.programs_can_fail()) outlast_failures(block_of(page), {&image, 1}, failure);
  post_program(block_of(page), {&image, 1}, false, failure);
}

void Volume::place(VirtualBlock block, Images program_unit, std::uint32_t planes) {
  if (!cache_ || !cache_->takes(block, program_unit)) place_densely(block, program_unit, planes);
}

void Volume::place_densely(VirtualBlock block, Images program_unit, std::uint32_t planes) {
  Ticket failure = no_ticket;
  for (std::uint32_t plane = 0; plane < planes && faults_.programs_can_fail(); ++plane)
    outlast_failures(block, pages_of_plane(program_unit, plane, planes), failure);
  post_program_unit(block, program_unit, planes, failure, CellMode::dense);
}

void Volume::post_program_unit(VirtualBlock block, Images program_unit, std::uint32_t planes,
                               Ticket after, CellMode mode) {
  // A spare from another plane cannot share a command with the blocks that it stands among.
  const Geometry& flash = hal_.flash();
  const auto plane_of = [&](std::uint32_t index) {
    return flash.plane_of(placement_.member(block, program_unit[index].member));
  };
  bool is_one_command = true;
  for (std::uint32_t plane = 1; plane < planes; ++plane)
    is_one_command &= plane_of(plane) == (plane_of(0) + plane * flash.dies()) % flash.planes();
  if (is_one_command) {
    post_program(block, program_unit, false, after, mode);
    return;
  }
  for (std::uint32_t plane = 0; plane < planes; ++plane)
    post_program(block, pages_of_plane(program_unit, plane, planes), false, after, mode);
}

Ticket Volume::post_program(VirtualBlock block, Images pages, bool fails, Ticket after,
                            CellMode mode) {
  Ticket ticket = no_ticket;
  for (std::size_t index = 0; index < pages.size(); ++index) {
    const PageImage& image = pages[index];
    const PhysicalPage target{placement_.member(block, image.member), image.page};
    const Cause cause = fails ? Cause::bad_block : image.cause;
    const bool page_fails = fails && index + 1 == pages.size();
    SpareArea* spare_area = spare_area_to_program(block, image, mode, page_fails);
    if (packer_) {
      ticket = hal_.program_packed(target, image.frame, image.owners, cause, index, pages.size(),
                                   page_fails, after, mode, spare_area);
    } else if (mode == CellMode::slc) {
      hal_.program_slc(target, image.frame, *image.owners, cause, spare_area);
    } else {
      ticket = hal_.program(target, image.frame, *image.owners, cause, fails, after, spare_area);
    }
  }
  return ticket;
}

std::optional<std::uint32_t> Volume::data_page_at(std::uint32_t member, std::uint32_t page) const {
  return packer_ ? packer_->layout().data_page_at({member, page}) : page * stripe_ + member;
}

VirtualPage Volume::first_unit_at(VirtualBlock block, std::uint32_t member,
                                  std::uint32_t page) const {
  const std::optional<std::uint32_t> data_page = data_page_at(member, page);
  return data_page ? page_of(block, *data_page * by_page_.value()) : VirtualPage();
}

void Volume::outlast_failures(VirtualBlock block, Images word_line, Ticket& failure) {
  const std::uint32_t member = word_line.front().member;
  const PhysicalPage first_try{placement_.member(block, member), word_line.front().page};
  while (program_fails(block, word_line, failure)) {
    while (!rescue(block, member, first_try, failure)) {
      // The spare failed too, so the next one gets the pages.
    }
  }
}

bool Volume::program_fails(VirtualBlock block, Images word_line, Ticket& failure) {
  if (!std::exchange(failure_drawn_, false) && !(can_fail() && faults_.program_fails()))
    return false;
  ++program_failures_;
  failure = post_program(block, word_line, true, failure);
  retire(block, word_line.front().member);
  return true;
}

bool Volume::rescue(VirtualBlock block, std::uint32_t member, PhysicalPage first_try,
                    Ticket& failure) {
  WordLine line;
  for (std::uint32_t page = 0; page < first_try.page; page += word_line_pages()) {
    load(line, block, member, {first_try.block, page}, repair_staging_, Cause::bad_block, failure);
    if (line.pages.empty()) continue;
    if (program_fails(block, line.pages, failure)) return false;
    post_program(block, line.pages, false, no_ticket);
  }
  return true;
}

void Volume::load(WordLine& line, VirtualBlock block, std::uint32_t member, PhysicalPage from,
                  StagingFrames& frames, Cause cause, Ticket after) {
  const std::uint32_t units = by_page_.value();
  const std::uint32_t pages = std::min(word_line_pages(), hal_.flash().pages_per_block - from.page);
  line.pages.clear();
  line.owners.clear();
  for (std::uint32_t page = from.page; page < from.page + pages; ++page) {
    const std::optional<std::uint32_t> data_page = data_page_at(member, page);
    if (!data_page || (packer_ && packer_->frame_of(block, *data_page * units).valid())) return;
    for (std::uint32_t unit = 0; unit < units; ++unit)
      line.owners.push_back(owner_to_keep(page_of(block, *data_page * units + unit)));
  }
  if (std::none_of(line.owners.begin(), line.owners.end(), std::mem_fn(&LogicalPage::valid)))
    return;
  const Frame first = frames.next();
  for (std::uint32_t index = 0; index < pages; ++index) {
    const std::uint32_t unit = index * units;
    line.pages.push_back({member, from.page + index, first + unit, &line.owners[unit], cause,
                          first_unit_at(block, member, from.page + index)});
    hal_.read({from.block, from.page + index}, first + unit, hal_.flash().whole_page(), cause,
              after);
  }
}

void Volume::erase(VirtualBlock block, Cause cause, CellMode mode) {
  if (mode == CellMode::slc) {
    placement_.count_part_of_erase(block, endurance_, slc_endurance_);
  } else {
    placement_.count_erase(block);
  }
  const bool row_is_old = placement_.wear(block) >= endurance_;
  for (std::uint32_t index = 0; index < stripe_; ++index) {
    const bool fails = can_fail() && faults_.erase_fails();
    hal_.erase(placement_.member(block, index), cause, fails, mode,
               spare_area_to_erase(block, index, fails));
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
    if (state.next_offset == 0 || releases_ < state.cold_after || (cache_ && cache_->holds(cold)) ||
        placement_.wear(erased) < std::uint64_t{placement_.wear(cold)} + static_threshold_) {
      continue;
    }
    ++static_moves_;
    hal_.charge(Step::choose_block);
    // After the swap, the old copies are where `erased` points.
    placement_.swap_rows(erased, cold);
    WordLine line;
    for (std::uint32_t page = 0; page < hal_.flash().pages_per_block; page += word_line_pages()) {
      for (std::uint32_t member = 0; member < stripe_; ++member) {
        load(line, cold, member, {placement_.member(erased, member), page},
             packer_ ? levelling_staging_ : staging_, Cause::wear_levelling, no_ticket);
        if (!line.pages.empty()) place_densely(cold, line.pages, 1);
      }
    }
    erase(erased, Cause::wear_levelling);
    return;
  }
}

}  // namespace ssdcosim
