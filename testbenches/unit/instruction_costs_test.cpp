#include <ssdcosim/models/cpu/arm/cache.h>
#include <ssdcosim/platforms/instructions/step_fit.h>

#include <gtest/gtest.h>

#include <list>
#include <map>
#include <random>

namespace ssdcosim::test {
namespace {

TEST(Cache, MissesAndWritesBackAsAListForEachSetDoes) {
  constexpr std::uint32_t sets = 6;
  constexpr std::uint32_t ways = 3;
  Cache cache(sets * ways, ways);
  std::map<std::uint32_t, std::list<std::uint32_t>> recent;
  std::map<std::uint32_t, bool> is_dirty;
  std::mt19937 random(1);
  for (int step = 0; step < 5000; ++step) {
    const std::uint32_t line = random() % 40;
    const bool writes = random() % 3 == 0;
    std::list<std::uint32_t>& set = recent[line % sets];
    const bool hits = set.remove(line) > 0;
    set.push_front(line);
    is_dirty[line] |= writes;
    std::optional<std::uint32_t> written_back;
    if (set.size() > ways && std::exchange(is_dirty[set.back()], false)) written_back = set.back();
    set.resize(std::min<std::size_t>(set.size(), ways));

    const std::optional<Cache::Miss> miss = cache.access(line, writes);
    ASSERT_EQ(!miss, hits);
    ASSERT_EQ(miss.value_or(Cache::Miss()).written_back, written_back);
  }
}

TEST(StepFit, FindsTheCostsThatMadeTheCycles) {
  StepFit fit;
  std::mt19937 random(1);
  for (int command = 0; command < 1000; ++command) {
    StepCounts steps;
    steps[Step::command] = 1;
    steps[Step::map_lookup] = random() % 5;
    steps[Step::descriptor] = 1 + random() % 8;
    // A look-up takes 50 cycles, and two accesses of 10 that the fast model does not make.
    fit.add(steps,
            static_cast<double>(300 + 50 * steps[Step::map_lookup] + 120 * steps[Step::descriptor]),
            static_cast<double>(2 * steps[Step::map_lookup]));
  }
  StepFit::Costs assumed;
  assumed.values.fill(1);
  const StepFit::Costs costs = fit.solve(10, assumed);
  EXPECT_NEAR(costs[Step::command], 300, 6);
  EXPECT_NEAR(costs[Step::map_lookup], 70, 2);
  EXPECT_NEAR(costs[Step::descriptor], 120, 2);
}

}  // namespace
}  // namespace ssdcosim::test
