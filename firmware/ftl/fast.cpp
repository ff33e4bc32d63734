#include <ssdcosim/firmware/ftl/fast.h>
#include <ssdcosim/firmware/schemes.h>

#include <algorithm>

namespace ssdcosim {
namespace {

constexpr std::uint32_t fewest_log_blocks = 2;
/// How many reclaims the running averages span.
constexpr double remembered_reclaims = 16;
/// The CO-OP paper's first RW threshold, as a share of a block.
constexpr double first_threshold = 70.0 / 128;

std::vector<LogicalBlock> distinct(std::vector<LogicalBlock> blocks) {
  std::sort(blocks.begin(), blocks.end());
  blocks.erase(std::unique(blocks.begin(), blocks.end()), blocks.end());
  return blocks;
}

}  // namespace

Fast::Fast(const FtlContext& context)
    : BlockMappedFtl(context,
                     is_partitioned(context.settings)
                         ? fewest_log_blocks
                         : read_log_blocks(context.settings, context.shape, fewest_log_blocks)),
      is_partitioned_(is_partitioned(context.settings)),
      recent_hit_ratio_(first_threshold),
      associations_(remembered_reclaims, 1),
      migrated_(remembered_reclaims, block_pages()),
      merge_seconds_(4 * remembered_reclaims),
      merge_chances_(context.counters["ftl.full_merge.chances"]),
      merges_avoided_(context.counters["ftl.full_merge.hits"]) {}

std::uint64_t Fast::blocks_needed(const Settings& settings, const FtlShape& shape) {
  return blocks_with(shape, is_partitioned(settings)
                                ? fewest_log_blocks
                                : read_log_blocks(settings, shape, fewest_log_blocks));
}

void Fast::report(Metrics& metrics) const {
  metrics.set_ratio("ftl.full_merge.hit_ratio", static_cast<double>(merges_avoided_),
                    static_cast<double>(merge_chances_));
  if (optimized_) metrics.set_count("coop.final_rw_threshold", rw_threshold());
  BlockMappedFtl::report(metrics);
}

void Fast::enable_optimized_switch_merge(const Settings& settings) {
  optimized_ = true;
  if (settings.word("coop.rw_threshold") != "adaptive")
    fixed_threshold_ = settings.count("coop.rw_threshold");
}

// Padding k pages costs (N - k) / N of a full merge. Logging them costs k / N of an erase more, and
// a full merge unless they hit, as the share h does. So padding pays when k > hN. At 0 nothing
// would be logged, and h could never recover.
std::uint32_t Fast::rw_threshold() const {
  return fixed_threshold_.value_or(
      std::max(1U, static_cast<std::uint32_t>(recent_hit_ratio_ * block_pages())));
}

MapLimits Fast::map_limits() const {
  const std::uint64_t log_entry = std::uint64_t{block_pages()} * map_entry_size;
  return {log_entry, fewest_log_blocks * log_entry,
          (volume().blocks() - volume().kept_blocks() - blocks_with(shape(), 0)) * log_entry,
          static_cast<double>(log_entry) / std::max(1.0, migrated_.value())};
}

void Fast::resize_map(std::uint64_t bytes) {
  set_log_blocks(static_cast<std::uint32_t>(bytes / map_limits().unit));
  while (random_.size() >= log_blocks()) reclaim();
}

ProfitFactors Fast::profit_factors() const {
  const OperationTimes& times = hal().operation_times();
  return {.map_read = 0,
          .map_write = full_merge_seconds() * associations_.value() / block_pages(),
          .buffer_read = seconds(times.read),
          .buffer_write = seconds(times.program) + merge_seconds_.value()};
}

void Fast::write_pages(std::span<const PageWrite> pages) {
  const LogicalBlock owner = block_of(pages.front().page);
  const bool may_be_sequential = !optimized_ || is_complete(pages);
  for (const PageWrite& write : pages) {
    const std::uint32_t offset = offset_of(write.page);
    const bool is_sequential =
        may_be_sequential && (offset == 0 || (owner == sequential_owner_ &&
                                              offset == volume().next_offset(sequential_)));
    // A buffer-aware merge may take this very page, so room is made before the claim.
    if (!is_sequential && buffer() != nullptr) make_random_room();
    if (!claim(write)) continue;
    ghost_probe(write.page.value, Access::write);
    if (is_sequential) {
      if (offset == 0) start_sequence(owner);
      append_to_log(write, sequential_);
      if (offset + 1 == block_pages()) end_sequence();
    } else {
      write_random(write);
    }
  }
  book_leftover();
  if (has_ghost()) sample_merge_cost(pages.size());
}

const Fast::FoundLog* Fast::find_sequential(const std::vector<FoundLog>& logs) const {
  const auto found = std::find_if(logs.rbegin(), logs.rend(), [this](const FoundLog& log) {
    return log.in_order && volume().next_offset(log.block) < block_pages();
  });
  return found != logs.rend() ? &*found : nullptr;
}

std::vector<Fast::FoundLog> Fast::unusable_logs(const std::vector<FoundLog>& logs) const {
  const std::uint64_t room =
      (is_partitioned_ ? map_limits().most / map_limits().unit : log_blocks()) - 1;
  const FoundLog* sequential = find_sequential(logs);
  const std::size_t random = logs.size() - (sequential != nullptr ? 1 : 0);
  std::vector<FoundLog> oldest;
  for (const FoundLog& log : logs) {
    if (&log != sequential && random - oldest.size() > room) oldest.push_back(log);
  }
  return oldest;
}

void Fast::adopt_logs(const std::vector<FoundLog>& logs) {
  const FoundLog* sequential = find_sequential(logs);
  for (const FoundLog& log : logs) {
    if (&log == sequential) {
      sequential_owner_ = log.owners.front();
      sequential_ = log.block;
      continue;
    }
    for (const LogicalBlock owner : log.owners) last_logged_in_[owner.value] = random_logs_opened_;
    random_.push_back({log.block, random_logs_opened_++, log.owners});
  }
  set_log_blocks(std::max(log_blocks(), static_cast<std::uint32_t>(random_.size()) + 1));
}

double Fast::full_merge_seconds() const {
  return seconds(total_times({block_pages(), block_pages(), volume().placement().stripe()},
                             hal().operation_times())
                     .sum());
}

/// Takes the merging time per page once for each block's worth of pages.
void Fast::sample_merge_cost(std::size_t pages) {
  pages_since_sample_ += pages;
  if (pages_since_sample_ < block_pages()) return;
  const Time merging = hal().time_ever(Cause::merge);
  merge_seconds_.add(seconds(merging - std::exchange(merging_at_sample_, merging)) /
                     static_cast<double>(std::exchange(pages_since_sample_, 0)));
}

void Fast::start_sequence(LogicalBlock owner) {
  if (sequential_owner_.valid()) end_sequence();
  sequential_owner_ = owner;
  sequential_ = volume().allocate();
}

void Fast::end_sequence() { merge_in_order(std::exchange(sequential_owner_, {}), sequential_); }

bool Fast::needs_random_log() const {
  return random_.empty() || volume().next_offset(random_.back().block) == block_pages();
}

void Fast::make_random_room() {
  if (!needs_random_log() || random_.size() + 1 != log_blocks()) return;
  ++random_logs_reused_;
  reclaim();
}

void Fast::write_random(const PageWrite& write) {
  make_random_room();
  if (needs_random_log()) random_.push_back({volume().allocate(), random_logs_opened_++});
  RandomLog& log = random_.back();
  append_to_log(write, log.block);
  last_logged_in_[block_of(write.page).value] = log.serial;
  if (log.associated.empty() || log.associated.back() != block_of(write.page))
    log.associated.push_back(block_of(write.page));
}

Fast::RandomLog Fast::take_victim() {
  auto victim = random_.begin();
  double most_cold = 0;
  // The newest block may still be open.
  const std::size_t candidates =
      buffer() == nullptr ? 0 : std::min<std::size_t>(buffer()->candidates(), random_.size() - 1);
  for (std::size_t index = 0; index < candidates; ++index) {
    double cold = 0;
    for (const LogicalBlock owner : valid_owners(random_[index].block))
      cold += buffer()->dirt_of(owner).cold_pages;
    hal().charge(Step::map_scan, block_pages());
    if (cold <= most_cold) continue;
    most_cold = cold;
    victim = random_.begin() + static_cast<std::ptrdiff_t>(index);
  }
  RandomLog taken = std::move(*victim);
  random_.erase(victim);
  return taken;
}

std::vector<LogicalBlock> Fast::valid_owners(VirtualBlock log) const {
  std::vector<LogicalBlock> owners;
  for (std::uint32_t offset = 0; offset < block_pages(); ++offset) {
    const LogicalPage page = volume().owner(volume().page_of(log, offset));
    if (page.valid()) owners.push_back(block_of(page));
  }
  return distinct(std::move(owners));
}

void Fast::reclaim() {
  RandomLog victim = take_victim();
  for (std::uint32_t offset = 0; has_ghost() && offset < block_pages(); ++offset) {
    const LogicalPage page = volume().owner(volume().page_of(victim.block, offset));
    if (page.valid()) ghost_insert(page.value);
  }
  migrated_.add(volume().valid_pages(victim.block));
  const std::vector<LogicalBlock> to_merge = valid_owners(victim.block);
  for (const LogicalBlock owner : to_merge) {
    note_batch(full_merge_seconds(),
               static_cast<double>(last_logged_in_[owner.value] - victim.serial) /
                   static_cast<double>(random_logs_opened_ - victim.serial));
    const bool empties_sequence = owner == sequential_owner_;
    if (empties_sequence) sequential_owner_ = {};
    merge_fully(owner, empties_sequence ? sequential_ : VirtualBlock());
  }
  erase(victim.block);
  book_work(MergeKind::full);

  const std::size_t associated = distinct(std::move(victim.associated)).size();
  const std::size_t avoided = associated - to_merge.size();
  merge_chances_ += associated;
  merges_avoided_ += avoided;
  recent_hit_ratio_ +=
      (static_cast<double>(avoided) / static_cast<double>(associated) - recent_hit_ratio_) /
      remembered_reclaims;
  associations_.add(static_cast<double>(associated));
}

FtlScheme fast() {
  return describe_ftl<Fast>("fast",
                            "block mapping with one sequential log block and shared random ones");
}

}  // namespace ssdcosim
