#pragma once

#include <ssdcosim/testbenches/reference/ftl_model.h>

namespace ssdcosim::test::reference {

class BastModel : public FtlModel {
 public:
  using FtlModel::FtlModel;

  void write(const Pages& pages) override {
    for (const int page : pages) {
      if (still_to_write(page)) append(page);
    }
  }

 private:
  void append(int page) {
    const int block = drive.block_of(page);
    if (!logs_.contains(block) && std::ssize(logs_) == drive.log_blocks) merge(victim());
    program_from_buffer(page);
    logs_[block].push_back(page);
    std::erase(oldest_first_, block);
    oldest_first_.push_back(block);
    if (room_of(block) == 0) merge(block);
  }

  void merge(int block) {
    const Pages log = logs_.at(block);
    const Pages all = drive.pages_of(block);
    const bool in_order = std::equal(log.begin(), log.end(), all.begin());
    for (const int page : all) {
      if (!in_order || !has(log, page)) copy(page);
    }
    if (in_order)
      count_merge(log == all ? "switch" : "partial", 1);
    else
      count_merge("full", 2);
    logs_.erase(block);
    std::erase(oldest_first_, block);
  }

  int victim() const {
    int best = oldest_first_.front();
    if (advice == nullptr) return best;
    double most = -1;
    for (const int block : candidates()) {
      const auto dirty = std::ssize(drive.dirty_of(block));
      if (dirty > 0 && dirty < room_of(block)) continue;
      if (advice->cold_pages(block) > most) {
        most = advice->cold_pages(block);
        best = block;
      }
    }
    return best;
  }

  std::vector<int> candidates() const {
    std::vector<int> blocks;
    for (const std::vector<int>& order : {oldest_first_, advice->blocks_in_eviction_order()}) {
      for (int rank = 0; rank < std::ssize(order) && rank < advice->candidates(); ++rank) {
        if (logs_.contains(order[rank])) blocks.push_back(order[rank]);
      }
    }
    return blocks;
  }

  int room_of(int block) const {
    return drive.block_pages - static_cast<int>(logs_.at(block).size());
  }

  /// By data block.
  std::map<int, Pages> logs_;
  std::vector<int> oldest_first_;
};

}  // namespace ssdcosim::test::reference
