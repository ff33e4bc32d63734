#pragma once

#include <ssdcosim/firmware/hal/geometry.h>

#include <optional>
#include <vector>

namespace ssdcosim {

/// Where the pages of a virtual block lie when they are packed. It counts true pages.
///
/// A program unit is what a die takes in one program. A batch is a few program units on different
/// dies, which fill side by side, a page to each in turn, so that data in order is read from
/// several dies at once. Parity takes the last program unit of each parity stripe.
class StripeLayout {
 public:
  struct Place {
    /// Which of the virtual block's physical blocks.
    std::uint32_t member;
    std::uint32_t page;
  };

  struct Batch {
    std::uint32_t first_page;
    std::uint32_t program_units;
    /// In each program unit.
    std::uint32_t pages_each;
    /// The program unit of parity that follows it, if any.
    std::vector<Place> parity{};

    std::uint32_t pages() const { return program_units * pages_each; }
  };

  /// `parity_stripe` is in program units, and 0 for no parity. `whole_dies` is as in `Placement`.
  StripeLayout(const Geometry& flash, std::uint32_t stripe, std::uint32_t interleave,
               std::uint32_t parity_stripe, bool whole_dies);

  std::uint32_t data_pages() const { return static_cast<std::uint32_t>(places_.size()); }
  /// Of a program unit, whose pages go over its planes first.
  std::uint32_t planes() const { return planes_; }
  std::uint32_t largest_batch() const { return largest_batch_; }

  Place place_of(std::uint32_t data_page) const { return places_[data_page]; }
  /// Empty for parity.
  std::optional<std::uint32_t> data_page_at(Place place) const;
  const Batch& batch_of(std::uint32_t data_page) const;
  /// How many pages each member has when the batch and all before it are programmed.
  std::vector<std::uint32_t> pages_up_to(const Batch& last) const;

 private:
  /// The pages of the program unit that starts at this page of this die's blocks.
  std::vector<Place> program_unit(std::uint32_t die, std::uint32_t first_page) const;
  void add_batch(std::vector<std::vector<Place>>& program_units);

  std::uint32_t stripe_;
  std::uint32_t pages_per_block_;
  std::uint32_t word_line_;
  std::uint32_t planes_;
  std::uint32_t largest_batch_ = 0;
  std::vector<Batch> batches_;
  std::vector<Place> places_;
  /// By page, then member.
  std::vector<std::uint32_t> data_pages_;
};

}  // namespace ssdcosim
