#pragma once

#include <ssdcosim/firmware/settings.h>

#include <vector>

namespace ssdcosim {

/// The blocks as uniform random writes leave them in the long run, if the emptiest is collected.
/// Blocks fill at an even rate and each write is as likely to hit any valid page, so the valid
/// share falls by the same factor from each block to the next older one.
class SteadyLayout {
 public:
  /// The blocks must be able to hold the logical pages.
  SteadyLayout(const Settings& settings, std::uint32_t logical_pages, std::uint32_t blocks,
               std::uint32_t block_pages);

  /// Whose each page of the next block is, the oldest block first. False after the last.
  bool next_block(std::vector<LogicalPage>& owners);

 private:
  std::uint32_t next_valid_count();
  /// Gives each logical page once, in a scrambled order.
  LogicalPage next_owner();

  std::uint32_t logical_pages_;
  std::uint32_t blocks_left_;
  std::uint32_t block_pages_;
  /// A block's valid share over that of the next younger one.
  double decay_;
  double due_ = 0;
  std::uint32_t placed_ = 0;
  std::uint64_t random_;
  std::uint64_t counter_;
  unsigned bits_;
};

}  // namespace ssdcosim
