#pragma once

#include <ssdcosim/testbenches/support/checks.h>

#include <fmt/format.h>

namespace ssdcosim::test {

using Numbers = std::vector<std::uint32_t>;

/// A full drive of one-sector pages, driven one request at a time.
class BufferBench {
 public:
  BufferBench(const std::string& keys, std::uint32_t slots, std::uint32_t block_pages = 4)
      : config_(make_config(
            "slc-1ch",
            fmt::format("flash.page_size=512B flash.blocks_per_plane=400 ftl.capacity={}B "
                        "flash.pages_per_block={} buffer.size={}B {}",
                        200 * block_pages * 512, block_pages, slots * 512, keys))),
        drive_(config_, built_in_schemes(), Payload::none) {
    drive_.precondition(config_);
  }

  // Each returns the pages that left the buffer.
  Numbers send(CommandKind kind, std::uint32_t first, std::uint32_t count) {
    Numbers gone = held();
    HostCommand command{kind, Sector(first), count};
    drive_.execute(command);
    std::erase_if(gone, [this](std::uint32_t page) { return holds(page); });
    return gone;
  }
  Numbers write(std::uint32_t first, std::uint32_t count = 1) {
    return send(CommandKind::write, first, count);
  }
  Numbers read(std::uint32_t first, std::uint32_t count = 1) {
    return send(CommandKind::read, first, count);
  }
  Numbers flush() { return send(CommandKind::flush, 0, 0); }
  void write_each(const Numbers& pages) {
    for (const std::uint32_t page : pages) write(page);
  }

  Metrics result() const {
    Metrics metrics;
    drive_.report(metrics);
    return metrics;
  }
  double number(const std::string& path) const { return result().number(path); }

  /// The flash reads, programs and erases that the action causes.
  template <class Action>
  std::vector<double> cost_of(Action action) {
    const std::vector<double> before = flash_counts(result());
    action();
    const std::vector<double> after = flash_counts(result());
    return {after[0] - before[0], after[1] - before[1], after[2] - before[2]};
  }

 private:
  bool holds(std::uint32_t page) const {
    return drive_.firmware().buffer_pool()->find(LogicalPage(page)) != nullptr;
  }
  Numbers held() const {
    Numbers pages;
    for (std::uint32_t page = 0; page < drive_.firmware().logical_pages(); ++page) {
      if (holds(page)) pages.push_back(page);
    }
    return pages;
  }

  Config config_;
  FirmwareAndMedia drive_;
};

}  // namespace ssdcosim::test
