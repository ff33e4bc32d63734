#pragma once

#include <ssdcosim/testbenches/reference/ftl_model.h>

namespace ssdcosim::test::reference {

class BlockModel : public FtlModel {
 public:
  using FtlModel::FtlModel;

  void write(const Pages& pages) override {
    const Pages all = drive.pages_of(drive.block_of(pages.front()));
    const bool moves = std::ranges::any_of(
        all, [&](int page) { return page >= pages.front() && drive.has_data[page]; });
    for (const int page : all) {
      if (has(pages, page))
        program_from_buffer(page);
      else if (moves)
        copy(page);
    }
    if (moves) count_merge(pages == all ? "switch" : "full", 1);
  }
};

}  // namespace ssdcosim::test::reference
