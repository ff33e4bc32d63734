#include <ssdcosim/firmware/support/seeded.h>
#include <ssdcosim/firmware/volume/faults.h>

#include <boost/random/bernoulli_distribution.hpp>
#include <fmt/core.h>

#include <cmath>
#include <set>

namespace ssdcosim {
namespace {

constexpr std::uint64_t fewest_default_spares = 4;
constexpr std::uint64_t blocks_per_default_spare = 50;

}  // namespace

Faults::Faults(const Settings& settings, const Geometry& geometry)
    : program_rate_(settings.number("faults.program_rate")),
      erase_rate_(settings.number("faults.erase_rate")) {
  const std::uint64_t blocks = geometry.blocks();
  const auto bad_count = static_cast<std::uint64_t>(
      std::round(settings.number("faults.factory_bad") * static_cast<double>(blocks)));
  const bool can_fail = program_rate_ > 0 || erase_rate_ > 0;
  const std::uint64_t spares =
      can_fail || bad_count > 0 ? std::max(fewest_default_spares, blocks / blocks_per_default_spare)
                                : 0;
  if (spares > 0) random_ = seeded_engine(settings, RandomUse::faults);

  constexpr std::string_view key = "faults.reserve_blocks";
  reserved_blocks_ = settings.is_share(key) ? settings.amount(key, blocks)
                                            : settings.bytes_or(key, bad_count + spares);
  const std::uint64_t least = bad_count + (can_fail ? 1 : 0);
  if (reserved_blocks_ < least)
    settings.refuse(key, fmt::format("the faults need at least {} blocks", least));
  if (reserved_blocks_ >= blocks) {
    settings.refuse(
        key, fmt::format("{} blocks leave none of the flash's {} for data; lower it, or raise "
                         "flash.blocks_per_plane",
                         reserved_blocks_, blocks));
  }

  std::set<PhysicalBlock> bad;
  while (bad.size() < bad_count)
    bad.emplace(random_below(random_, static_cast<std::uint32_t>(blocks)));
  factory_bad_.assign(bad.begin(), bad.end());
}

bool Faults::draw(double rate) { return boost::random::bernoulli_distribution(rate)(random_); }

}  // namespace ssdcosim
