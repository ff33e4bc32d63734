#pragma once

#include <ssdcosim/firmware/hal/sparse_table.h>
#include <ssdcosim/firmware/volume/virtual_address.h>

#include <span>
#include <stdexcept>

namespace ssdcosim {

/// Which virtual pages are valid, and whose they are. Pages turn invalid in any order, so that
/// touches only a bitmap, which is small enough for the simulating machine's cache.
class PageOwners {
 public:
  explicit PageOwners(std::uint64_t pages)
      : owners_(pages), flipped_(divide_up(pages, word_bits)) {}

  /// Gives the first `count` pages to the logical pages of the same numbers. Call it first.
  void start_as_identity(std::uint32_t count) {
    owners_.start_as_identity(count);
    filled_ = count;
  }

  /// Invalid unless the page is valid.
  LogicalPage get(VirtualPage page) const {
    return is_valid(page) ? owners_.get(page) : LogicalPage();
  }
  bool is_valid(VirtualPage page) const {
    const std::uint64_t* word = flipped_.find(page.value / word_bits);
    return is_valid(page, word == nullptr ? 0 : *word);
  }
  void set(VirtualPage page, LogicalPage owner) {
    owners_.set(page, owner);
    std::uint64_t& word = flipped_[page.value / word_bits];
    if (!is_valid(page, word)) word ^= bit_of(page);
  }
  /// Sets the valid ones of consecutive pages, and returns how many those are.
  std::uint32_t set_all(VirtualPage first, std::span<const LogicalPage> owners) {
    std::uint32_t valid = 0;
    for (const LogicalPage owner : owners) {
      if (owner.valid()) set(first, owner);
      valid += owner.valid() ? 1U : 0U;
      first = first + 1;
    }
    return valid;
  }
  void expect_change(VirtualPage page) const {
    warm_host_cache(flipped_.find(page.value / word_bits));
  }
  void invalidate(VirtualPage page) {
    std::uint64_t& word = flipped_[page.value / word_bits];
    if (!is_valid(page, word)) throw std::logic_error("the FTL invalidated a page twice");
    word ^= bit_of(page);
  }

 private:
  static constexpr std::uint32_t word_bits = 64;

  static std::uint64_t bit_of(VirtualPage page) {
    return std::uint64_t{1} << page.value % word_bits;
  }
  bool is_valid(VirtualPage page, std::uint64_t word) const {
    return (page.value < filled_) != ((word & bit_of(page)) != 0);
  }

  AddressMap<VirtualPage, LogicalPage> owners_;
  /// The pages whose validity is not what the fill left.
  SparseTable<std::uint64_t, 256> flipped_;
  std::uint32_t filled_ = 0;
};

}  // namespace ssdcosim
