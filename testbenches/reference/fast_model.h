#pragma once

#include <ssdcosim/testbenches/reference/ftl_model.h>

#include <set>

namespace ssdcosim::test::reference {

class FastModel : public FtlModel {
 public:
  using FtlModel::FtlModel;

  void write(const Pages& pages) override {
    for (const int page : pages) {
      if (drive.offset_of(page) == 0 || (!sequential_.empty() && page == sequential_.back() + 1))
        append_sequential(page);
      else
        append_random(page);
    }
  }

 private:
  static constexpr int stale = -1;

  void append_sequential(int page) {
    if (!still_to_write(page)) return;
    if (drive.offset_of(page) == 0 && !sequential_.empty()) merge_sequential();
    program_from_buffer(page);
    invalidate(page);
    sequential_.push_back(page);
    if (std::ssize(sequential_) == drive.block_pages) merge_sequential();
  }

  void append_random(int page) {
    if (random_.empty() || std::ssize(random_.back()) == drive.block_pages) {
      if (std::ssize(random_) == drive.log_blocks - 1) reclaim(victim());
      random_.emplace_back();
    }
    if (!still_to_write(page)) return;
    program_from_buffer(page);
    invalidate(page);
    random_.back().push_back(page);
  }

  void merge_sequential() {
    for (const int page : drive.pages_of(drive.block_of(sequential_.front()))) {
      if (has(sequential_, page)) continue;
      copy(page);
      invalidate(page);
    }
    count_merge(std::ssize(sequential_) == drive.block_pages ? "switch" : "partial", 1);
    sequential_.clear();
  }

  void reclaim(int log) {
    for (const int block : data_blocks_of(log)) merge_fully(block);
    random_.erase(random_.begin() + log);
    drive.erase(1);
  }

  void merge_fully(int block) {
    for (const int page : drive.pages_of(block)) {
      copy(page);
      invalidate(page);
    }
    const bool owns_sequential = has(sequential_, block * drive.block_pages);
    if (owns_sequential) sequential_.clear();
    count_merge("full", owns_sequential ? 2 : 1);
  }

  int victim() const {
    if (advice == nullptr) return 0;
    int best = 0;
    double most = 0;
    for (int log = 0; log < advice->candidates() && log + 1 < std::ssize(random_); ++log) {
      double cold = 0;
      for (const int block : data_blocks_of(log)) cold += advice->cold_pages(block);
      if (cold > most) {
        most = cold;
        best = log;
      }
    }
    return best;
  }

  std::set<int> data_blocks_of(int log) const {
    std::set<int> blocks;
    for (const int page : random_[log]) {
      if (page != stale) blocks.insert(drive.block_of(page));
    }
    return blocks;
  }

  void invalidate(int page) {
    for (Pages& log : random_) std::replace(log.begin(), log.end(), page, stale);
  }

  Pages sequential_;
  /// Oldest first.
  std::vector<Pages> random_;
};

}  // namespace ssdcosim::test::reference
