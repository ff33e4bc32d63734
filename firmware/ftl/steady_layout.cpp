#include <ssdcosim/firmware/ftl/steady_layout.h>
#include <ssdcosim/firmware/support/seeded.h>

#include <algorithm>
#include <cmath>

namespace ssdcosim {
namespace {

/// The factor at which the blocks' valid shares sum to `full_blocks`.
double solve_decay(std::uint32_t blocks, double full_blocks) {
  double low = 0;
  double high = 1;
  for (int step = 0; step < 50; ++step) {
    const double decay = (low + high) / 2;
    const double sum = std::sqrt(decay) * -std::expm1(blocks * std::log(decay)) / (1 - decay);
    (sum < full_blocks ? low : high) = decay;
  }
  return high;
}

}  // namespace

SteadyLayout::SteadyLayout(const Settings& settings, std::uint32_t logical_pages,
                           std::uint32_t blocks, std::uint32_t block_pages)
    : logical_pages_(logical_pages),
      blocks_left_(blocks),
      block_pages_(block_pages),
      decay_(solve_decay(blocks, static_cast<double>(logical_pages) / block_pages)),
      random_(seeded_engine(settings, RandomUse::layout)()),
      counter_(random_ >> 32),
      bits_(static_cast<unsigned>(std::bit_width(logical_pages))) {}

// Each page is valid with the chance that makes the count come out exactly. There are hundreds of
// millions, so a plain congruential generator draws them.
bool SteadyLayout::next_block(std::vector<LogicalPage>& owners) {
  if (blocks_left_ == 0) return false;
  std::uint32_t wanted = next_valid_count();
  owners.resize(block_pages_);
  for (std::uint32_t left = block_pages_; left > 0; --left) {
    random_ = random_ * 6364136223846793005 + 1442695040888963407;
    const bool is_valid = ((random_ >> 32) * left >> 32) < wanted;
    owners[left - 1] = is_valid ? next_owner() : LogicalPage();
    wanted -= is_valid ? 1 : 0;
  }
  return true;
}

std::uint32_t SteadyLayout::next_valid_count() {
  --blocks_left_;
  due_ += block_pages_ * std::pow(decay_, blocks_left_ + 0.5);
  // Rounding must neither overfill a block nor leave a page over.
  const std::int64_t left = logical_pages_ - placed_;
  const std::int64_t least =
      std::max<std::int64_t>(0, left - std::int64_t{blocks_left_} * block_pages_);
  const auto count = static_cast<std::uint32_t>(std::clamp<std::int64_t>(
      std::llround(due_) - placed_, least, std::min<std::int64_t>(left, block_pages_)));
  placed_ += count;
  return count;
}

// Each step is one-to-one on numbers of so many bits. Those past the last page are passed over.
LogicalPage SteadyLayout::next_owner() {
  const std::uint64_t mask = (std::uint64_t{1} << bits_) - 1;
  for (;;) {
    std::uint64_t number = counter_++ * 0x9e3779b97f4a7c15 & mask;
    number = (number ^ number >> (bits_ + 1) / 2) * 0xd6e8feb86659fd93 & mask;
    number ^= number >> (bits_ + 1) / 2;
    if (number < logical_pages_) return LogicalPage(static_cast<std::uint32_t>(number));
  }
}

}  // namespace ssdcosim
