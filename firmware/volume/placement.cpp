#include <ssdcosim/firmware/volume/placement.h>

#include <algorithm>

namespace ssdcosim {

Placement::Placement(const Geometry& geometry, std::uint32_t stripe, std::uint64_t reserved_blocks,
                     bool whole_dies)
    : geometry_(geometry),
      stripe_(stripe),
      blocks_(static_cast<std::uint32_t>((geometry.blocks() - reserved_blocks) / stripe)),
      row_dies_(whole_dies ? stripe / geometry.planes_per_die : geometry.dies()),
      rows_of_(blocks_),
      rows_(blocks_),
      spares_(geometry.planes()),
      spare_count_(geometry.blocks() - std::uint64_t{blocks_} * stripe) {
  rows_of_.start_as_identity(blocks_);
  for (std::uint32_t place = blocks_ * stripe; place < geometry.blocks(); ++place)
    spares_[geometry.plane_of(block_at(place))].push_back(block_at(place));
}

void Placement::leave_out(const std::vector<PhysicalBlock>& bad_blocks) {
  const auto is_spare = [this](PhysicalBlock block) {
    return place_of(block) / stripe_ >= blocks_;
  };
  for (const PhysicalBlock block : bad_blocks) {
    if (is_spare(block)) spare_count_ -= std::erase(spares_[geometry_.plane_of(block)], block);
  }
  for (const PhysicalBlock block : bad_blocks) {
    if (!is_spare(block))
      replace(VirtualBlock(place_of(block) / stripe_), place_of(block) % stripe_);
  }
}

void Placement::replace(VirtualBlock block, std::uint32_t index) {
  Row& own_row = rows_[row_of(block)];
  const std::uint32_t place = row_of(block) * stripe_ + index;
  std::uint32_t plane = geometry_.plane_of(block_at(place));
  while (spares_[plane].empty()) plane = (plane + 1) % geometry_.planes();
  substitutes_.insert_or_assign(place, Substitute{spares_[plane].back(), own_row.erases});
  spares_[plane].pop_back();
  --spare_count_;
  own_row.has_substitute = rearranged_ = true;
}

void Placement::swap_rows(VirtualBlock first, VirtualBlock second) {
  rows_of_.set(second, rows_of_.set(first, rows_of_.get(second)));
  rearranged_ = true;
}

void Placement::count_part_of_erase(VirtualBlock block, std::uint32_t part, std::uint32_t whole) {
  Row& own_row = rows_[row_of(block)];
  const std::uint64_t parts = std::uint64_t{own_row.parts_of_erase} + part;
  own_row.erases += static_cast<std::uint32_t>(parts / whole);
  own_row.parts_of_erase = static_cast<std::uint32_t>(parts % whole);
}

std::uint32_t Placement::member_wear(VirtualBlock block, std::uint32_t index) const {
  return wear_in_row(row_of(block), index).erases;
}

void Placement::start_measuring() {
  for (std::uint32_t number = 0; number < blocks_; ++number) {
    if (row(number).erases > 0) rows_[number].unmeasured_erases = rows_[number].erases;
  }
}

Placement::Baseline Placement::baseline() const {
  Baseline worn;
  for (std::uint32_t number = 0; number < blocks_; ++number) {
    if (row(number).unmeasured_erases > 0) worn.emplace_back(number, row(number).unmeasured_erases);
  }
  return worn;
}

void Placement::measure_from(const Baseline& baseline) {
  for (std::uint32_t number = 0; number < blocks_; ++number) {
    if (row(number).erases > 0) rows_[number].unmeasured_erases = 0;
  }
  for (const auto& [number, erases] : baseline)
    rows_[number].unmeasured_erases = std::min(erases, row(number).erases);
}

BlockHead Placement::head_of(VirtualBlock block, std::uint32_t index) const {
  const Row own_row = row(row_of(block));
  return {row_of(block) * stripe_ + index,
          {own_row.erases, member_wear(block, index), own_row.parts_of_erase}};
}

void Placement::for_each_substitute(
    const std::function<void(std::uint32_t, PhysicalBlock)>& visit) const {
  for (const auto& [place, stand_in] : substitutes_) visit(place, stand_in.block);
}

void Placement::survey(const std::function<void(Wear, std::uint32_t)>& visit) const {
  std::uint32_t unworn = 0;
  for (std::uint32_t number = 0; number < blocks_; ++number) {
    if (row(number).erases == 0) {
      unworn += stripe_;
    } else if (!row(number).has_substitute) {
      visit(wear_in_row(number, 0), stripe_);
    } else {
      for (std::uint32_t index = 0; index < stripe_; ++index) visit(wear_in_row(number, index), 1);
    }
  }
  if (unworn > 0) visit({0, 0}, unworn);
}

Placement::Row Placement::row(std::uint32_t number) const {
  const Row* stored = rows_.find(number);
  return stored != nullptr ? *stored : Row();
}

PhysicalBlock Placement::block_at(std::uint32_t place) const {
  const std::uint32_t within = place % geometry_.planes();
  const std::uint32_t group = row_dies_ * geometry_.planes_per_die;
  const std::uint32_t die = within / group * row_dies_ + within % row_dies_;
  return PhysicalBlock(place - within + within % group / row_dies_ * geometry_.dies() + die);
}

std::uint32_t Placement::place_of(PhysicalBlock block) const {
  const std::uint32_t within = geometry_.plane_of(block);
  const std::uint32_t die = within % geometry_.dies();
  const std::uint32_t plane = within / geometry_.dies();
  return block.value - within + (die / row_dies_ * geometry_.planes_per_die + plane) * row_dies_ +
         die % row_dies_;
}

Placement::Wear Placement::wear_in_row(std::uint32_t number, std::uint32_t index) const {
  const Row own_row = row(number);
  const Substitute* stand_in = substitute(number, index);
  const std::uint32_t missed = stand_in != nullptr ? stand_in->missed_erases : 0;
  return {own_row.erases - missed, own_row.erases - std::max(missed, own_row.unmeasured_erases)};
}

const Placement::Substitute* Placement::substitute(std::uint32_t number,
                                                   std::uint32_t index) const {
  if (!row(number).has_substitute) return nullptr;
  const auto entry = substitutes_.find(number * stripe_ + index);
  return entry == substitutes_.end() ? nullptr : &entry->second;
}

PhysicalBlock Placement::rearranged_member(VirtualBlock block, std::uint32_t index) const {
  const Substitute* stand_in = substitute(row_of(block), index);
  return stand_in != nullptr ? stand_in->block : block_at(row_of(block) * stripe_ + index);
}

}  // namespace ssdcosim
