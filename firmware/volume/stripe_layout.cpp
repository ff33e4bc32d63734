#include <ssdcosim/firmware/volume/stripe_layout.h>

#include <algorithm>
#include <utility>

namespace ssdcosim {
namespace {

constexpr std::uint32_t no_data_page = ~std::uint32_t{0};

/// Only a stripe that goes round its dies a whole number of times has the same planes on each.
std::uint32_t planes_in_a_program(const Geometry& flash, std::uint32_t stripe, bool whole_dies) {
  if (flash.word_line_pages == 0) return 1;
  if (whole_dies) return flash.planes_per_die;
  return stripe % flash.dies() == 0 ? stripe / flash.dies() : 1;
}

}  // namespace

StripeLayout::StripeLayout(const Geometry& flash, std::uint32_t stripe, std::uint32_t interleave,
                           std::uint32_t parity_stripe, bool whole_dies)
    : stripe_(stripe),
      pages_per_block_(flash.pages_per_block),
      word_line_(std::max(1U, flash.word_line_pages)),
      planes_(planes_in_a_program(flash, stripe, whole_dies)),
      data_pages_(std::size_t{stripe} * pages_per_block_, no_data_page) {
  const std::uint32_t dies = stripe / planes_;
  std::vector<std::vector<Place>> batch;
  std::uint32_t unprotected = 0;
  for (std::uint32_t page = 0, row = 0; page < pages_per_block_; page += word_line_, ++row) {
    for (std::uint32_t turn = 0; turn < dies; ++turn) {
      // With parity each row starts one die on, or one die would hold all of it.
      const std::uint32_t die = (turn + (parity_stripe > 0 ? row : 0)) % dies;
      const bool is_last = turn + 1 == dies && page + word_line_ >= pages_per_block_;
      if (parity_stripe > 0 && (is_last || unprotected + 1 == parity_stripe)) {
        add_batch(batch);
        if (std::exchange(unprotected, 0) > 0) batches_.back().parity = program_unit(die, page);
        continue;
      }
      ++unprotected;
      batch.push_back(program_unit(die, page));
      if (batch.size() == interleave) add_batch(batch);
    }
    add_batch(batch);
  }
}

std::optional<std::uint32_t> StripeLayout::data_page_at(Place place) const {
  const std::uint32_t page = data_pages_[std::size_t{place.page} * stripe_ + place.member];
  return page == no_data_page ? std::nullopt : std::optional(page);
}

const StripeLayout::Batch& StripeLayout::batch_of(std::uint32_t data_page) const {
  return *std::partition_point(batches_.begin(), batches_.end(), [&](const Batch& batch) {
    return batch.first_page + batch.pages() <= data_page;
  });
}

std::vector<std::uint32_t> StripeLayout::pages_up_to(const Batch& last) const {
  std::vector<std::uint32_t> pages(stripe_);
  const auto reach = [&](Place place) {
    pages[place.member] = std::max(pages[place.member], place.page + 1);
  };
  std::for_each_n(places_.begin(), last.first_page + last.pages(), reach);
  for (const Batch* batch = batches_.data(); batch <= &last; ++batch)
    std::for_each(batch->parity.begin(), batch->parity.end(), reach);
  return pages;
}

// A block's last word line is short if the pages do not come out even.
std::vector<StripeLayout::Place> StripeLayout::program_unit(std::uint32_t die,
                                                            std::uint32_t first_page) const {
  std::vector<Place> pages;
  const std::uint32_t end = std::min(first_page + word_line_, pages_per_block_);
  for (std::uint32_t page = first_page; page < end; ++page) {
    for (std::uint32_t member = die; member < stripe_; member += stripe_ / planes_)
      pages.push_back({member, page});
  }
  return pages;
}

void StripeLayout::add_batch(std::vector<std::vector<Place>>& program_units) {
  if (program_units.empty()) return;
  batches_.push_back({data_pages(), static_cast<std::uint32_t>(program_units.size()),
                      static_cast<std::uint32_t>(program_units.front().size())});
  largest_batch_ = std::max(largest_batch_, batches_.back().pages());
  for (std::uint32_t index = 0; index < batches_.back().pages_each; ++index) {
    for (const std::vector<Place>& pages : program_units) {
      data_pages_[std::size_t{pages[index].page} * stripe_ + pages[index].member] = data_pages();
      places_.push_back(pages[index]);
    }
  }
  program_units.clear();
}

}  // namespace ssdcosim
