#include <ssdcosim/firmware/volume/labels.h>

namespace ssdcosim {

void Labels::set_table(LogicalPage owner, TableWords table) {
  if (table) {
    current_tables_[owner] = std::move(table);
  } else {
    current_tables_.erase(owner);
  }
}

UnitLabel Labels::make(LogicalPage owner) {
  if (on_written) on_written(owner);
  const auto table = current_tables_.find(owner);
  return {owner, new_version(), table != current_tables_.end() ? table->second : nullptr};
}

UnitLabel Labels::get(VirtualPage page, LogicalPage owner) const {
  if (!owner.valid()) return {};
  UnitLabel label{owner, version(page)};
  if (const auto block = blocks_.find(block_of(page)); block != blocks_.end()) {
    const auto table = block->second.tables.find(page);
    if (table != block->second.tables.end()) label.table = table->second;
  }
  return label;
}

void Labels::set(VirtualPage page, const UnitLabel& label) {
  if (label.version != version(page)) versions_[page.value] = label.version;
  if (label.table) blocks_[block_of(page)].tables[page] = label.table;
}

void Labels::note_invalid(VirtualPage page, LogicalPage owner, std::uint64_t mark,
                          bool was_copied) {
  const bool is_in_checkpoint = !was_copied && checkpoint_ != 0 && version(page) <= checkpoint_;
  if (mark == 0 && !is_in_checkpoint) return;
  BlockLabels& block = blocks_[block_of(page)];
  block.invalid[page] = {owner, mark, is_in_checkpoint ? checkpoint_ : 0};
  if (is_in_checkpoint) block.checkpoint = checkpoint_;
}

LogicalPage Labels::needed_owner(VirtualPage page, std::uint64_t safe_mark) const {
  const auto block = blocks_.find(block_of(page));
  if (block == blocks_.end()) return {};
  const auto found = block->second.invalid.find(page);
  if (found == block->second.invalid.end()) return {};
  const InvalidPage& invalid = found->second;
  const bool is_in_checkpoint = checkpoint_ != 0 && invalid.checkpoint == checkpoint_;
  return invalid.mark > safe_mark || is_in_checkpoint ? invalid.owner : LogicalPage();
}

bool Labels::is_needed_by_checkpoint(VirtualBlock block) const {
  const auto found = blocks_.find(block);
  return checkpoint_ != 0 && found != blocks_.end() && found->second.checkpoint == checkpoint_;
}

}  // namespace ssdcosim
