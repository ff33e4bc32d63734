#pragma once

#include <ssdcosim/testbenches/reference/drive_state.h>
#include <ssdcosim/testbenches/support/simulation.h>

#include <array>
#include <random>

namespace ssdcosim::test::reference {

using Trace = std::vector<traces::Record>;

/// Reads and writes from a sector to two blocks long: scattered, in order, and over recent ones.
inline Trace random_trace(const Shape& shape, int requests, const std::string& seed) {
  std::seed_seq seeds(seed.begin(), seed.end());
  std::mt19937 engine(seeds);
  // The standard distributions differ between libraries.
  const auto below = [&](std::uint64_t bound) -> std::uint64_t { return engine() % bound; };
  const std::uint64_t page = shape.page_sectors;
  const std::uint64_t block = page * shape.block_pages;
  const std::uint64_t capacity = block * shape.blocks;

  Trace trace{write(0, page)};
  while (std::ssize(trace) < requests) {
    const traces::Record& recent = trace[trace.size() - 1 - below(std::min(trace.size(), 20UL))];
    const std::array<std::uint64_t, 6> starts{below(capacity),
                                              below(capacity / page) * page,
                                              below(shape.blocks) * block,
                                              trace.back().end_sector() % capacity,
                                              recent.first_sector,
                                              recent.first_sector / block * block + below(block)};
    const std::array<std::uint64_t, 8> lengths{
        1 + below(page),     1 + below(page),       page,  page,
        1 + below(3 * page), (1 + below(3)) * page, block, 1 + below(2 * block)};
    const std::uint64_t first = starts[below(starts.size())];
    const std::uint64_t sectors = std::min(lengths[below(lengths.size())], capacity - first);
    trace.push_back(below(4) == 0 ? read(first, sectors) : write(first, sectors));
  }
  return trace;
}

}  // namespace ssdcosim::test::reference
