// How a survey frees blocks for a page-mapped FTL.
#include <ssdcosim/firmware/recovery/flash_findings.h>
#include <ssdcosim/firmware/recovery/survey.h>

#include <algorithm>

namespace ssdcosim {

// One free block is enough. Each new block takes all that is left of some old one, which then is
// free.
void Survey::compact(std::uint32_t most_blocks) {
  release_emptied();
  std::vector<VirtualBlock> used;
  for (VirtualBlock block(0); block.value < volume_.blocks(); block = block + 1) {
    if (volume_.valid_pages(block) > 0 && first_owner(block).value < logical_pages_)
      used.push_back(block);
  }
  std::ranges::stable_sort(used, {}, [this](VirtualBlock block) {
    return std::pair(can_stay(block), volume_.valid_pages(block));
  });
  std::vector<NewestCopies::Stray> strays;
  for (const auto& [page, stray] : found_->copies.strays()) {
    if (page.value < logical_pages_) strays.push_back(stray);
  }
  // Blocks that the SLC cache had borrowed have the lowest numbers, and give room back.
  std::ranges::sort(strays, {}, [](const NewestCopies::Stray& stray) {
    return std::tuple(stray.block.value, stray.page.page, stray.page.block.value, stray.unit);
  });

  std::vector<LogicalPage> moved;
  for (std::size_t taken = 0; taken < used.size(); ++taken) {
    const std::uint64_t new_blocks = divide_up(moved.size() + strays.size(), volume_.block_pages());
    if (can_stay(used[taken]) && used.size() - taken + new_blocks <= most_blocks) break;
    std::ranges::copy(owners_in(used[taken]), std::back_inserter(moved));
  }
  for (const NewestCopies::Stray& stray : strays) moved.push_back(stray.label.owner);

  VirtualBlock target;
  for (const LogicalPage page : moved) {
    if (!target.valid() || volume_.next_offset(target) == volume_.block_pages()) {
      release_emptied();
      target = volume_.allocate();
    }
    copy(page, volume_.page_of(target, volume_.next_offset(target)));
  }
  if (target.valid()) volume_.flush(target);
  release_emptied();
}

}  // namespace ssdcosim
