// What the volume does as it runs, so that it can be recovered.
#include <ssdcosim/firmware/volume/labels.h>
#include <ssdcosim/firmware/volume/packer.h>
#include <ssdcosim/firmware/volume/slc_cache.h>
#include <ssdcosim/firmware/volume/volume.h>

namespace ssdcosim {

void Volume::label_pages(bool expects_cuts) {
  labels_ = std::make_unique<Labels>(hal_, block_pages_);
  guards_invalid_pages_ =
      expects_cuts && (cache_ || static_threshold_ > 0 || faults_.programs_can_fail());
}

// A volume that is too small is refused later, with the FTL's needs.
void Volume::keep_blocks(std::uint32_t taken, std::uint32_t erased) {
  kept_blocks_ += taken + erased;
  while (erased-- > 0 && kept_erased_.size() < blocks_)
    kept_erased_.emplace_back(blocks_ - 1 - static_cast<std::uint32_t>(kept_erased_.size()));
  free_ = FreePool(blocks_ - static_cast<std::uint32_t>(kept_erased_.size()));
}

void Volume::swap_erased(VirtualBlock used, const std::function<void(VirtualBlock)>& fill) {
  fill(std::exchange(kept_erased_.back(), used));
  wipe(used, Cause::mapping);
}

void Volume::format(NandArray& array) const {
  for (const PhysicalBlock block : factory_bad()) array.mark_bad(block);
  if (!labels_) return;
  placement_.for_each_substitute(
      [&](std::uint32_t place, PhysicalBlock block) { array.restore(block, {.place = place}); });
}

void Volume::go_on_measuring(std::uint64_t boots, const Placement::Baseline& baseline) {
  start_measuring();
  placement_.measure_from(baseline);
  faults_.reseed(boots);
}

LogicalPage Volume::owner_to_keep(VirtualPage page) const {
  if (!labels_ || owner(page).valid()) return owner(page);
  return labels_->needed_owner(page, packer_ ? packer_->taken_before_waiting() : 0);
}

SpareArea* Volume::spare_area_to_program(VirtualBlock block, const PageImage& image, CellMode mode,
                                         bool fails) {
  if (!labels_) return nullptr;
  spare_area_.head = placement_.head_of(block, image.member);
  spare_area_.head.sequence = hal_.take_sequence();
  spare_area_.head.mode = mode;
  spare_area_.units.clear();
  for (std::uint32_t unit = 0; unit < by_page_.value(); ++unit)
    spare_area_.units.push_back(labels_->get(image.first + unit, image.owners[unit]));
  if (labels_->on_stored && !fails)
    labels_->on_stored({placement_.member(block, image.member), image.page}, spare_area_);
  return &spare_area_;
}

SpareArea* Volume::spare_area_to_erase(VirtualBlock block, std::uint32_t member, bool fails) {
  if (!labels_) return nullptr;
  spare_area_.head = placement_.head_of(block, member);
  spare_area_.head.sequence = spare_area_.head.erase_sequence = hal_.take_sequence();
  spare_area_.units.clear();
  if (labels_->on_stored && !fails)
    labels_->on_stored({placement_.member(block, member), 0}, spare_area_);
  return &spare_area_;
}

}  // namespace ssdcosim
