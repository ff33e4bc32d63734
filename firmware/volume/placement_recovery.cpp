// Rebuilds the placement from the heads of the blocks.
#include <ssdcosim/firmware/volume/placement.h>

#include <stdexcept>

namespace ssdcosim {

Placement::Leftovers Placement::recover(std::span<const BlockHead> heads, std::uint32_t endurance) {
  Leftovers leftovers;
  substitutes_.clear();
  rows_ = SparseTable<Row>(blocks_);
  find_substitutes(heads, leftovers);
  find_wear(heads);
  const auto retire = [&](VirtualBlock block, std::uint32_t index) {
    leftovers.retired.push_back(member(block, index));
    replace(block, index);
  };
  // Bad blocks must have spares, and worn ones get those that are left.
  for (const bool for_wear : {false, true}) {
    for (std::uint32_t place = 0; place < blocks_ * stripe_; ++place) {
      const VirtualBlock block(place / stripe_);
      const std::uint32_t index = place % stripe_;
      const BlockHead& head = heads[member(block, index).value];
      if (!(for_wear ? head.is_erased() && member_wear(block, index) >= endurance : head.bad))
        continue;
      if (spares() > 0) {
        retire(block, index);
      } else if (for_wear) {
        ++leftovers.unusable;
      } else {
        throw std::logic_error("recovery found more bad blocks than there are spares");
      }
    }
  }
  leftovers.unusable += leftovers.retired.size();
  std::erase_if(leftovers.retired, [&](PhysicalBlock block) {
    return heads[block.value].bad && heads[block.value].programmed_pages == 0;
  });
  return leftovers;
}

// A spare names the place that it has taken. If two name one place, the earlier one has failed.
void Placement::find_substitutes(std::span<const BlockHead> heads, Leftovers& leftovers) {
  spares_.assign(geometry_.planes(), {});
  spare_count_ = 0;
  for (std::uint32_t place = blocks_ * stripe_; place < geometry_.blocks(); ++place) {
    PhysicalBlock block = block_at(place);
    const BlockHead& head = heads[block.value];
    if (head.bad) {
      leftovers.retired.push_back(block);
    } else if (head.place >= blocks_ * stripe_) {
      spares_[geometry_.plane_of(block)].push_back(block);
      ++spare_count_;
      if (!head.is_erased()) leftovers.spoiled_spares.push_back(block);
    } else if (const auto [entry, is_new] =
                   substitutes_.try_emplace(head.place, Substitute{block, 0});
               is_new) {
      leftovers.retired.push_back(block_at(head.place));
      rows_[head.place / stripe_].has_substitute = rearranged_ = true;
    } else {
      if (heads[entry->second.block.value].sequence < head.sequence)
        std::swap(entry->second.block, block);
      leftovers.retired.push_back(block);
    }
  }
}

// An erase that is cut short takes the count with it. A row with none left gets the mean.
void Placement::find_wear(std::span<const BlockHead> heads) {
  std::vector<std::uint32_t> unknown;
  std::uint64_t known_erases = 0;
  for (std::uint32_t number = 0; number < blocks_; ++number) {
    BlockWear most;
    bool is_known = false;
    for (std::uint32_t index = 0; index < stripe_; ++index) {
      const BlockHead& head = heads[member(VirtualBlock(number), index).value];
      is_known |= !head.spoiled;
      if (std::pair(head.wear.row_erases, head.wear.parts_of_erase) >
          std::pair(most.row_erases, most.parts_of_erase))
        most = head.wear;
    }
    if (!is_known) unknown.push_back(number);
    if (most.row_erases + most.parts_of_erase == 0) continue;
    rows_[number].erases = most.row_erases;
    rows_[number].parts_of_erase = most.parts_of_erase;
    known_erases += most.row_erases;
  }
  for (const std::uint32_t number : unknown) {
    rows_[number].erases = static_cast<std::uint32_t>(
        known_erases / std::max<std::size_t>(1, blocks_ - unknown.size()));
  }
  for (auto& [place, stand_in] : substitutes_) {
    const BlockWear& wear = heads[stand_in.block.value].wear;
    stand_in.missed_erases = wear.row_erases - wear.own_erases;
  }
}

}  // namespace ssdcosim
