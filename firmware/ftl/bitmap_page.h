#pragma once

#include <ssdcosim/firmware/hal/build.h>
#include <ssdcosim/firmware/volume/virtual_address.h>

#include <utility>
#include <vector>

namespace ssdcosim {

/// A translation page in S-FTL's bitmap form. Only the head of each sequence is stored; any other
/// entry is its head plus its distance from it. Unmapped entries form sequences too.
///
/// With two bits an entry, the second marks the short sequences that writes put inside a long one,
/// and the long one goes on after them with no new head.
class BitmapPage {
 public:
  /// The first `mapped` entries count up from `first`.
  BitmapPage(std::uint32_t entries, bool two_bits, VirtualPage first = {},
             std::uint32_t mapped = 0);

  VirtualPage get(std::uint32_t index) const;
  void set(std::uint32_t index, VirtualPage to);

  std::uint32_t heads() const { return static_cast<std::uint32_t>(heads_.size()); }
  /// The bitmap, the heads and two bytes for their number.
  std::uint32_t bytes() const { return entries_ * (two_bits_ ? 2 : 1) / 8 + 4 * heads() + 2; }

  /// The words that have been searched or updated since the last call. Eight moved heads are one.
  std::uint32_t take_work() { return std::exchange(work_, 0); }

 private:
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  /// The bits of 64 entries.
  struct Word {
    std::uint64_t head = 0;
    std::uint64_t local = 0;
    /// In the words before this one.
    std::uint32_t heads_before = 0;
  };

  bool is_head(std::uint32_t index) const {
    return (words_[index / 64].head >> index % 64 & 1) != 0;
  }
  bool is_local(std::uint32_t index) const {
    return (words_[index / 64].local >> index % 64 & 1) != 0;
  }
  std::uint32_t rank(std::uint32_t index) const;
  /// The last entry below `end`, or the first from `begin` on, whose bit in `select(word)` is set.
  template <class Select>
  std::uint32_t last_below(std::uint32_t end, Select select) const;
  template <class Select>
  std::uint32_t first_from(std::uint32_t begin, Select select) const;

  /// The neighbours that an entry could share a head with, or `none`.
  std::uint32_t predecessor(std::uint32_t index, bool local) const;
  std::uint32_t successor(std::uint32_t index) const;
  bool continues(std::uint32_t index, bool local, VirtualPage value) const;

  void note_work(std::uint32_t words) const {
    if (is_native_build) work_ += words;
  }
  /// Adds `step` to the count of heads before each later word.
  void count_head(std::uint32_t index, int step);
  void add_head(std::uint32_t index, VirtualPage value);
  void remove_head(std::uint32_t index);
  void join(std::uint32_t index);
  void promote(std::uint32_t index);

  std::uint32_t entries_;
  bool two_bits_;
  std::vector<Word> words_;
  std::vector<VirtualPage> heads_;
  mutable std::uint32_t work_ = 0;
};

}  // namespace ssdcosim
