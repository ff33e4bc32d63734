#include <ssdcosim/firmware/ftl/bast.h>
#include <ssdcosim/firmware/schemes.h>

#include <set>

namespace ssdcosim {

std::optional<std::uint32_t> Bast::free_log_pages(LogicalBlock owner) const {
  const auto found = logs_.find(owner);
  if (found == logs_.end()) return std::nullopt;
  return block_pages() - volume().next_offset(found->second.block);
}

void Bast::write_pages(std::span<const PageWrite> pages) {
  const LogicalBlock owner = block_of(pages.front().page);
  if (optimized_ && is_complete(pages) && logs_.contains(owner)) {
    merge_optimized(logs_.at(owner), pages);
    return;
  }
  for (const PageWrite& write : pages) {
    if (!claim(write)) continue;
    Log& log = log_for(owner);
    log.in_order &= offset_of(write.page) == volume().next_offset(log.block);
    append_to_log(write, log.block);
    by_recency_.move_to_back(log);
    if (volume().next_offset(log.block) == block_pages()) merge(log);
  }
  book_leftover();
}

std::vector<Bast::FoundLog> Bast::unusable_logs(const std::vector<FoundLog>& logs) const {
  std::vector<FoundLog> unusable;
  std::set<LogicalBlock> served;
  for (auto log = logs.end(); log != logs.begin();) {
    --log;
    if (log->owners.size() > 1 || volume().next_offset(log->block) == block_pages() ||
        served.size() == log_blocks() || !served.insert(log->owners.front()).second)
      unusable.push_back(*log);
  }
  return unusable;
}

void Bast::adopt_logs(const std::vector<FoundLog>& logs) {
  for (const FoundLog& found : logs) {
    Log& log = logs_[found.owners.front()];
    log.owner = found.owners.front();
    log.block = found.block;
    log.in_order = found.in_order;
    by_recency_.push_back(log);
  }
}

void Bast::merge_optimized(Log& log, std::span<const PageWrite> pages) {
  const VirtualBlock target = volume().allocate();
  for (const PageWrite& write : pages) write_in_place(write, target);
  switch_to(log.owner, target);
  erase(log.block);
  book(MergeKind::optimized);
  remove(log);
}

Bast::Log& Bast::log_for(LogicalBlock owner) {
  if (const auto found = logs_.find(owner); found != logs_.end()) return found->second;
  if (free_log_blocks() == 0) merge(choose_victim());
  Log& log = logs_[owner];
  log.owner = owner;
  log.block = volume().allocate();
  by_recency_.push_back(log);
  return log;
}

Bast::Log& Bast::choose_victim() {
  if (buffer() == nullptr) return by_recency_.front();
  std::vector<LogicalBlock> candidates;
  for (const Log& log : by_recency_) {
    if (candidates.size() == buffer()->candidates()) break;
    candidates.push_back(log.owner);
  }
  for (const LogicalBlock owner : buffer()->coldest_blocks()) candidates.push_back(owner);

  Log* victim = &by_recency_.front();
  double most_cold = -1;
  for (const LogicalBlock owner : candidates) {
    hal().charge(Step::map_lookup);
    const std::optional<std::uint32_t> free_pages = free_log_pages(owner);
    if (!free_pages) continue;
    // A log block with room for the dirty pages can take them without any merge.
    const BufferView::Dirt dirt = buffer()->dirt_of(owner);
    if ((dirt.pages > 0 && dirt.pages < *free_pages) || dirt.cold_pages <= most_cold) continue;
    most_cold = dirt.cold_pages;
    victim = &logs_.at(owner);
  }
  return *victim;
}

void Bast::merge(Log& log) {
  if (log.in_order) {
    merge_in_order(log.owner, log.block);
  } else {
    merge_fully(log.owner, log.block);
  }
  remove(log);
}

void Bast::remove(Log& log) {
  const LogicalBlock owner = log.owner;
  by_recency_.unlink(log);
  logs_.erase(owner);
}

FtlScheme bast() {
  return describe_ftl<Bast>("bast",
                            "block mapping with a log block for each recently written block");
}

}  // namespace ssdcosim
