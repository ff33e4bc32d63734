#include <ssdcosim/firmware/buffer/ranking.h>
#include <ssdcosim/firmware/schemes.h>

namespace ssdcosim {
namespace {

struct PopularGroup : RankedGroup {
  std::uint64_t popularity = 0;
  std::uint64_t last_request = 0;
  std::uint64_t last_touch = 0;
  bool in_block_region = false;
};

/// Hybrid buffer management: an LRU page region, and a block region under locality-aware
/// replacement.
class Hbm final : public GroupedPolicy<PopularGroup> {
 public:
  explicit Hbm(const BufferContext& context)
      : GroupedPolicy(context),
        dynamic_(context.settings.word("hbm.threshold") == "dynamic"),
        threshold_(dynamic_ ? 1 : context.settings.count("hbm.threshold")),
        by_size_(pool().block_pages() + 1),
        thresholds_(context.counters.timeline("hbm.threshold")),
        migrations_(context.counters["hbm.migrations"]),
        compensations_(context.counters["hbm.compensations"]) {}

  void evict() override {
    if (block_region_.empty()) ++compensations_;
    PageGroup& victim = block_region_.empty()
                            ? *find_group(pool().block_of(page_region_.front().page))
                            : block_region_.take_first();
    evict_group(victim, [this](Pages pages) { pool().write_with_clean(pages); });
  }

  void end_request() override {
    ++request_;
    thresholds_.record(threshold_);
    const bool region_changed = std::exchange(region_changed_, false);
    if (dynamic_ && region_changed && request_ - threshold_changed_ >= requests_between_changes)
      adjust_threshold();
  }

  void report(Metrics& metrics) const override {
    metrics.set_count("hbm.index_bytes", index_bytes_per_page * pool().capacity());
  }

 private:
  static constexpr std::uint64_t requests_between_changes = 100;
  static constexpr std::uint64_t index_bytes_per_page = 52;
  /// Of the thesis's B+ tree.
  static constexpr std::uint64_t fan_out = 133;
  static constexpr std::uint64_t large_buffer = std::uint64_t{16} << 20;

  void touched(PopularGroup& group, const Touch& touch, bool group_is_new) override {
    for (std::uint64_t reach = 1; reach < group_count(); reach *= fan_out)
      hal().charge(Step::buffer_lookup);
    if (std::exchange(group.last_request, request_) != request_ || group_is_new) ++group.popularity;
    group.last_touch = ++clock_;
    if (group.in_block_region) {
      if (touch.inserted) resize_block_region(1);
      rank(group);
      return;
    }
    if (touch.inserted) {
      refile(group, group.size() - 1);
    } else {
      page_region_.unlink(touch.page);
    }
    page_region_.push_back(touch.page);
    if (group.size() >= threshold_) migrate(group);
  }

  void left(PopularGroup& group, BufferedPage& page) override {
    if (group.in_block_region) {
      resize_block_region(-1);
      block_region_.shrink(group, group.size());
    } else {
      page_region_.unlink(page);
      refile(group, group.size() + 1);
    }
  }

  void refile(PopularGroup& group, std::uint32_t old_size) {
    if (old_size > 0) by_size_[old_size].unlink(group);
    if (group.size() > 0) by_size_[group.size()].push_back(group);
  }

  void rank(PopularGroup& group) {
    block_region_.put(group, {group.popularity, group.size(), group.last_touch});
  }

  void migrate(PopularGroup& group) {
    hal().charge(Step::buffer_update, group.size());
    for (BufferedPage& page : group.pages) page_region_.unlink(page);
    by_size_[group.size()].unlink(group);
    group.in_block_region = true;
    resize_block_region(group.size());
    rank(group);
    ++migrations_;
  }

  void resize_block_region(std::int64_t pages) {
    block_region_pages_ += static_cast<std::uint64_t>(pages);
    region_changed_ = true;
  }

  /// Table 3.1 and algorithm 3.4, in pages.
  void adjust_threshold() {
    const std::uint64_t block_pages = pool().block_pages();
    const std::uint64_t slots = pool().capacity();
    const std::uint64_t least = 2 * block_pages;
    std::uint64_t most = slots / (slots * hal().geometry().page_size < large_buffer ? 10 : 5);
    if (least > most) most = 4 * block_pages;
    const std::uint32_t before = threshold_;
    if (block_region_pages_ > most && threshold_ <= block_pages) ++threshold_;
    if (block_region_pages_ < least && threshold_ >= 2) {
      // Section 3.6: a block with that many pages is in the block region, touched or not.
      GroupList& due = by_size_[--threshold_];
      while (!due.empty()) migrate(static_cast<PopularGroup&>(due.front()));
    }
    if (threshold_ != before) threshold_changed_ = request_;
  }

  bool dynamic_;
  std::uint32_t threshold_;
  /// Least recent first.
  PageList page_region_;
  /// The page region's blocks, by their number of pages.
  std::vector<GroupList> by_size_;
  Ranking block_region_{hal()};
  std::uint64_t block_region_pages_ = 0;
  bool region_changed_ = false;
  std::uint64_t request_ = 0;
  std::uint64_t threshold_changed_ = 0;
  std::uint64_t clock_ = 0;
  Timeline& thresholds_;
  Counter& migrations_;
  Counter& compensations_;
};

}  // namespace

BufferScheme hbm_buffer() {
  BufferScheme scheme = describe_buffer<Hbm>(
      "hbm", "a page region and a block region that is evicted first; caches reads");
  scheme.caches_reads = true;
  scheme.admits_by_block = true;
  return scheme;
}

}  // namespace ssdcosim
