#pragma once

#include <ssdcosim/testbenches/reference/buffer_model.h>

#include <cmath>
#include <optional>

namespace ssdcosim::test::reference {

struct BpRefRules {
  double victim_window = 0.75;
  int victim_blocks = 3;
  /// In pages. Without it nothing is padded.
  std::optional<int> padding_threshold;
};

class BpRefModel : public BufferModel {
 public:
  BpRefModel(DriveState& state, FtlModel& below, const BpRefRules& rules)
      : BufferModel(state, below), rules_(rules) {}

 private:
  void used(int page, bool /*write_hit*/) override { std::erase(window_, page); }

  void evict() override {
    renew_window();
    const auto in_set = [this](int page) { return has(victim_set_, drive.block_of(page)); };
    if (std::ranges::none_of(window_, in_set)) choose_set();
    const int page = *std::ranges::find_if(window_, in_set);
    const int block = drive.block_of(page);
    if (rules_.padding_threshold && std::ssize(drive.dirty_of(block)) > *rules_.padding_threshold)
      evict_block(block, drive.pages_of(block));
    else
      evict_page(page);
  }

  void renew_window() {
    Pages window = least_recent_first();
    window.resize(std::max(1, static_cast<int>(std::ceil(rules_.victim_window * drive.slots))));
    std::map<int, int> oldest_use;
    for (const int page : window) {
      const int block = drive.block_of(page);
      oldest_use.try_emplace(block, drive.buffer.at(page).last_use);
      if (!has(window_, page)) oldest_use_at_last_gain_[block] = oldest_use[block];
    }
    window_ = window;
  }

  void choose_set() {
    std::map<int, int> sizes;
    for (const int page : window_) ++sizes[drive.block_of(page)];
    victim_set_.clear();
    for (const auto& [block, size] : sizes) victim_set_.push_back(block);
    std::ranges::sort(victim_set_, {}, [&](int block) {
      return std::pair(-sizes[block], oldest_use_at_last_gain_[block]);
    });
    victim_set_.resize(std::min<std::size_t>(victim_set_.size(), rules_.victim_blocks));
  }

  BpRefRules rules_;
  Pages window_;
  std::map<int, int> oldest_use_at_last_gain_;
  std::vector<int> victim_set_;
};

}  // namespace ssdcosim::test::reference
