#pragma once

#include <ssdcosim/testbenches/reference/buffer_model.h>

namespace ssdcosim::test::reference {

/// Holds a request's pages only until it ends, so it needs a slot for each.
class NoBufferModel : public BufferModel {
 public:
  using BufferModel::BufferModel;

 private:
  void evict() override {
    const int block = drive.block_of(drive.buffer.begin()->first);
    evict_block(block, drive.dirty_of(block));
  }
  void after_request() override {
    while (!drive.buffer.empty()) evict();
  }
};

}  // namespace ssdcosim::test::reference
