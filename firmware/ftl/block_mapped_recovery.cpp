// How the block-mapped FTLs tell data blocks from log blocks after a power loss.
#include <ssdcosim/firmware/ftl/block_mapped.h>
#include <ssdcosim/firmware/recovery/survey.h>

#include <algorithm>

namespace ssdcosim {

void BlockMappedFtl::recover_from(Survey& survey) {
  const auto ignore = [](LogicalBlock /*owner*/, VirtualBlock /*block*/) {};
  std::vector<LogicalBlock> owners;
  for (const LogicalPage page : survey.own_pages()) survey.drop(page);
  for (const LogicalPage page : survey.unsettled_pages()) owners.push_back(block_of(page));
  for (;;) {
    for (const FoundLog& log : unusable_logs(sort_blocks(survey, ignore)))
      owners.insert(owners.end(), log.owners.begin(), log.owners.end());
    if (owners.empty()) break;
    gather(survey, std::exchange(owners, {}));
  }

  const std::vector<FoundLog> logs = sort_blocks(
      survey, [this](LogicalBlock owner, VirtualBlock block) { data_blocks_.set(owner, block); });
  for (const FoundLog& log : logs) {
    for (const LogicalPage page : survey.owners_in(log.block))
      logged_.set(page, survey.place_of(page));
  }
  adopt_logs(logs);
}

// The data block is the oldest that has only pages of its owner, each at its own offset.
std::vector<BlockMappedFtl::FoundLog> BlockMappedFtl::sort_blocks(
    const Survey& survey, const std::function<void(LogicalBlock, VirtualBlock)>& visit) const {
  std::vector<FoundLog> logs;
  std::vector<bool> has_data_block(shape().logical_blocks());
  for (const VirtualBlock block : survey.blocks()) {
    FoundLog log{block, {}, true};
    for (std::uint32_t offset = 0; offset < block_pages(); ++offset) {
      const LogicalPage page = volume().owner(volume().page_of(block, offset));
      if (!page.valid()) continue;
      log.in_order &= offset_of(page) == offset;
      if (std::ranges::count(log.owners, block_of(page)) == 0) log.owners.push_back(block_of(page));
    }
    hal().charge(Step::map_scan, block_pages());
    log.in_order &= log.owners.size() == 1;
    if (log.in_order && !has_data_block[log.owners.front().value]) {
      has_data_block[log.owners.front().value] = true;
      visit(log.owners.front(), block);
      continue;
    }
    log.in_order &= volume().valid_pages(block) == volume().next_offset(block);
    logs.push_back(std::move(log));
  }
  return logs;
}

void BlockMappedFtl::gather(Survey& survey, std::vector<LogicalBlock> owners) {
  std::ranges::sort(owners, {}, &LogicalBlock::value);
  owners.erase(std::unique(owners.begin(), owners.end()), owners.end());
  const auto pages_of = [this](LogicalBlock owner) {
    const std::uint32_t first = owner.value * block_pages();
    std::vector<LogicalPage> pages;
    for (std::uint32_t offset = 0; offset < std::min(block_pages(), shape().logical_pages - first);
         ++offset)
      pages.emplace_back(first + offset);
    return pages;
  };
  const auto frees_a_block = [&](LogicalBlock owner) {
    return survey.fill_a_block(pages_of(owner));
  };
  for (auto next = owners.begin(); next != owners.end(); ++next) {
    survey.release_emptied();
    // The last free block must go to a merge that gives one back.
    if (volume().free_blocks() == 1) {
      const auto freeing = std::find_if(next, owners.end(), frees_a_block);
      if (freeing != owners.end()) std::iter_swap(next, freeing);
    }
    const VirtualBlock target = volume().allocate();
    for (const LogicalPage page : pages_of(*next)) {
      if (survey.has_data(page)) survey.copy(page, volume().page_of(target, offset_of(page)));
    }
  }
  survey.release_emptied();
}

}  // namespace ssdcosim
