#pragma once

#include <ssdcosim/firmware/settings.h>

#include <boost/random/uniform_int_distribution.hpp>

#include <random>

namespace ssdcosim {

/// Each use has its own sequence, so that turning one on leaves the others as they were.
enum class RandomUse : std::uint64_t {
  faults = 1,
  victims,
  ageing,
  ghosts,
  array_times,
  layout,
  power_cuts
};

inline std::mt19937_64 seeded_engine(std::uint32_t seed, RandomUse use) {
  return std::mt19937_64(static_cast<std::uint64_t>(use) << 32 | seed);
}

inline std::mt19937_64 seeded_engine(const Settings& settings, RandomUse use) {
  return seeded_engine(settings.count("run.seed"), use);
}

/// The standard library's distributions differ from one implementation to the next.
inline std::uint32_t random_below(std::mt19937_64& engine, std::uint32_t bound) {
  return boost::random::uniform_int_distribution<std::uint32_t>(0, bound - 1)(engine);
}

}  // namespace ssdcosim
