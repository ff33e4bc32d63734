#pragma once

#include <ssdcosim/testbenches/reference/buffer_model.h>

#include <optional>
#include <set>
#include <tuple>
#include <utility>

namespace ssdcosim::test::reference {

class HbmModel : public BufferModel {
 public:
  /// Without a threshold it is dynamic.
  HbmModel(DriveState& state, FtlModel& below, std::optional<int> threshold)
      : BufferModel(state, below), dynamic_(!threshold), threshold_(threshold.value_or(1)) {
    drive.counts["hbm.migrations"] = drive.counts["hbm.compensations"] = 0;
  }

 private:
  void before_block(int first_page, int last_page) override {
    // A victim can be this very block, and then more is missing.
    const auto missing = [&] {
      int pages = 0;
      for (int page = first_page; page <= last_page; ++page)
        pages += drive.buffer.contains(page) ? 0 : 1;
      return pages;
    };
    while (missing() > free_slots() && missing() <= drive.slots) evict();
  }

  void used(int page, bool /*write_hit*/) override {
    const int block = drive.block_of(page);
    requests_of_[block].insert(requests_);
    migrate_if_large(block);
    watch_block_region();
  }

  void migrate_if_large(int block) {
    if (drive.size_of(block) >= threshold_ && block_region_.insert(block).second)
      ++drive.counts["hbm.migrations"];
  }

  void evict() override {
    if (block_region_.empty()) ++drive.counts["hbm.compensations"];
    const int block = victim();
    evict_block(block, drive.dirty_of(block).empty() ? Pages{} : drive.buffered_of(block));
    block_region_.erase(block);
    requests_of_.erase(block);
    watch_block_region();
  }

  int victim() const {
    if (block_region_.empty()) return drive.block_of(least_recent_first().front());
    return std::ranges::min(block_region_, {}, [this](int block) {
      return std::tuple(requests_of_.at(block).size(), -drive.size_of(block),
                        last_use_of_block(block));
    });
  }

  void after_request() override {
    ++requests_;
    if (!dynamic_) return;
    if (std::exchange(size_changed_, false) && requests_ - last_step_ >= 100) review_threshold();
    watch_block_region();
  }

  void watch_block_region() {
    size_changed_ |= std::exchange(pages_before_, block_region_pages()) != block_region_pages();
  }

  void review_threshold() {
    const int least = 2 * drive.block_pages;
    const bool large = drive.slots * drive.page_sectors * 512 >= 16 << 20;
    double most = drive.slots / (large ? 5.0 : 10.0);
    if (most < least) most = 4 * drive.block_pages;

    if (block_region_pages() > most && threshold_ <= drive.block_pages)
      ++threshold_;
    else if (block_region_pages() < least && threshold_ > 1)
      --threshold_;
    else
      return;
    last_step_ = requests_;
    for (const auto& [block, requests] : requests_of_) migrate_if_large(block);
  }

  int block_region_pages() const {
    int pages = 0;
    for (const int block : block_region_) pages += drive.size_of(block);
    return pages;
  }

  bool dynamic_;
  int threshold_;
  int requests_ = 0;
  int last_step_ = 0;
  int pages_before_ = 0;
  bool size_changed_ = false;
  /// For each buffered block, those that touched it. Their number is its popularity.
  std::map<int, std::set<int>> requests_of_;
  std::set<int> block_region_;
};

}  // namespace ssdcosim::test::reference
