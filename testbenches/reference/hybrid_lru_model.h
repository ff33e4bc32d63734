#pragma once

#include <ssdcosim/testbenches/reference/buffer_model.h>

namespace ssdcosim::test::reference {

class HybridLruModel : public BufferModel {
 public:
  using BufferModel::BufferModel;

 private:
  void evict() override {
    std::map<int, int> complete_by_use;
    for (const auto& [page, held] : drive.buffer) {
      const int block = drive.block_of(page);
      if (drive.offset_of(page) == 0 && drive.size_of(block) == drive.block_pages)
        complete_by_use[last_use_of_block(block)] = block;
    }
    if (complete_by_use.empty()) {
      evict_page(least_recent_first().front());
    } else {
      const int block = complete_by_use.begin()->second;
      evict_block(block, drive.dirty_of(block));
    }
  }
};

}  // namespace ssdcosim::test::reference
