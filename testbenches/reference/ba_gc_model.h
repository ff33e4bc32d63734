#pragma once

#include <ssdcosim/testbenches/reference/buffer_model.h>

#include <array>

namespace ssdcosim::test::reference {

struct BaGcRules {
  double updated_share = 0.5;
  double initial_share = 0.25;
  int candidates = 16;
};

class BaGcModel : public BufferModel, private Advice {
 public:
  BaGcModel(DriveState& state, FtlModel& below, const BaGcRules& rules)
      : BufferModel(state, below), rules_(rules) {
    ftl.advice = this;
  }

 private:
  static constexpr int nowhere = -1;
  static constexpr int initial = 1;
  static constexpr int to_be_updated = 2;

  struct Region {
    std::vector<int> oldest_first;
    double update_probability = 0;
    int events = 0;

    void record(double updated) {
      update_probability += (updated - update_probability) / std::min(++events, 256);
    }
  };

  void used(int page, bool write_hit) override {
    const int block = drive.block_of(page);
    const int from = region_of(block);
    if (write_hit) regions_[from].record(1);
    if (from != nowhere) std::erase(regions_[from].oldest_first, block);
    regions_[write_hit ? to_be_updated : std::max(from, initial)].oldest_first.push_back(block);
    pass_down(to_be_updated, rules_.updated_share);
    pass_down(initial, rules_.initial_share);
  }

  void pass_down(int region, double share) {
    std::vector<int>& blocks = regions_[region].oldest_first;
    while (blocks.size() > 1 && pages_in(blocks) > share * drive.slots) {
      regions_[region - 1].oldest_first.push_back(blocks.front());
      blocks.erase(blocks.begin());
      regions_[region].record(0);
    }
  }

  void evict() override {
    const int block = blocks_in_eviction_order().front();
    Region& region = regions_[region_of(block)];
    region.record(0);
    ftl.written.clear();
    evict_block(block, drive.dirty_of(block));
    std::erase(region.oldest_first, block);
  }

  int candidates() const override { return rules_.candidates; }

  double cold_pages(int block) const override {
    double no_update = 1;
    for (int region = 0; region <= region_of(block); ++region)
      no_update *= 1 - regions_[region].update_probability;
    // The victim's pages weigh until all of them are written.
    const auto written =
        std::ranges::count(ftl.written, block, [this](int page) { return drive.block_of(page); });
    return no_update * static_cast<double>(std::ssize(drive.dirty_of(block)) + written);
  }

  std::vector<int> blocks_in_eviction_order() const override {
    std::vector<int> blocks;
    for (const Region& region : regions_)
      blocks.insert(blocks.end(), region.oldest_first.begin(), region.oldest_first.end());
    return blocks;
  }

  int region_of(int block) const {
    int region = to_be_updated;
    while (region != nowhere && !has(regions_[region].oldest_first, block)) --region;
    return region;
  }

  int pages_in(const std::vector<int>& blocks) const {
    int pages = 0;
    for (const int block : blocks) pages += drive.size_of(block);
    return pages;
  }

  BaGcRules rules_;
  /// From the to-be-evicted region up.
  std::array<Region, 3> regions_;
};

}  // namespace ssdcosim::test::reference
