#include <ssdcosim/firmware/partition/ghost_map.h>
#include <ssdcosim/testbenches/support/checks.h>

#include <fmt/core.h>

namespace ssdcosim::test {
namespace {

/// Rewrites 300 pages at random: a buffer of 600 KiB would hold them all.
Simulation hot_writes(const std::string& keys) {
  return {.keys =
              "flash.blocks_per_plane=512 workload.span=600KiB workload.request_size=2KiB "
              "workload.requests=30000 ftl.scheme=dftl partition.size=512KiB " +
              keys,
          .input = {.workload = "randwrite"},
          .mode = Mode::functional};
}

TEST(Partition, AStaticSplitIsTheTwoSizesSetByHand) {
  EXPECT_EQ(
      flash_counts(hot_writes("partition.policy=static partition.map_ratio=0.001953125").run()),
      flash_counts(hot_writes("ftl.map_cache=1KiB buffer.size=511KiB").run()));
}

TEST(Partition, GivesTheBudgetToThePartThatCanUseIt) {
  const Simulation writes = hot_writes("partition.policy=adaptive partition.interval=200");
  EXPECT_LT(writes.run().number("partition.map_ratio.final"), 0.1);
  // Uncached reads over 28,000 pages, whose entries need 220 KiB, gain nothing from a buffer.
  Simulation reads = writes;
  reads.input.workload = "randread";
  EXPECT_GT(
      reads.run("workload.span=55MiB partition.size=128KiB").number("partition.map_ratio.final"),
      0.8);
}

// Under random rewrites of 24 MiB, 64 KiB save next to nothing as a buffer, and much as log tables.
TEST(Partition, GrowsALogThatMergesAndKeepsIt) {
  Simulation simulation = hot_writes(
      "ftl.scheme=fast flash.blocks_per_plane=1024 ftl.spare_ratio=0.4 workload.span=24MiB "
      "workload.requests=400000 partition.size=64KiB partition.policy=static");
  simulation.verify = false;
  const double best = simulation.run("partition.map_ratio=0.9").number("time.flash_busy_us");
  EXPECT_GT(simulation.run("partition.map_ratio=0.1").number("time.flash_busy_us"), 2 * best);
  EXPECT_LT(simulation.run("partition.policy=adaptive partition.map_ratio=0.1")
                .number("time.flash_busy_us"),
            1.15 * best);
}

TEST(Partition, TheGhostsComeOutOfTheBudget) {
  const Metrics result = hot_writes("partition.policy=adaptive partition.ghost_reach=0.25").run();
  // A 64th for the bitmap, and 12 bytes for each of 64 pages.
  EXPECT_EQ(result.number("partition.ghost_bytes"), 8192 + 64 * 12);
  EXPECT_LE(result.number("buffer.slots") * 2048,
            512 * 1024 - result.number("partition.ghost_bytes"));
}

TEST(Partition, RefusesABudgetWithNoRoomForBoth) {
  EXPECT_THAT(error_of([] { hot_writes("partition.policy=static partition.size=2KiB").run(); }),
              AllOf(HasSubstr("partition.size"), HasSubstr("at least 2056B")));
}

TEST(Partition, EachKeyChangesTheCourse) {
  const Simulation base = hot_writes(
      "partition.policy=adaptive partition.interval=200 workload.span=8MiB partition.size=64KiB");
  const double usual = base.run().number("partition.map_ratio.mean");
  for (const char* key : {"map_ratio=0.9", "interval=50", "step=0", "largest_step=1%",
                          "ghost_reach=0.5", "memory=0", "count_batching=false", "ghost_alpha=1"}) {
    EXPECT_NE(base.run(std::string("partition.") + key).number("partition.map_ratio.mean"), usual)
        << key;
  }
}

TEST(GhostMap, KeepsABitForEveryAlphaEntries) {
  const Config config = make_config("slc-1ch", "partition.ghost_alpha=2");
  NandArray array({}, Payload::none);
  SparseMemory memory;
  FunctionalBackend backend(array, memory, {});
  Hal hal({}, {}, {}, backend);
  GhostMap ghost(hal, config, 128);
  ghost.set_capacity(400);
  for (std::uint32_t key = 0; key < 20'000; ++key) ghost.insert(key);
  EXPECT_EQ(ghost.size(), 400);
  EXPECT_THAT(static_cast<double>(ghost.bits_set()), within(0.02, 400.0 / 2));
}

struct PartitionCase {
  std::string trace;
  std::string keys;
};

class AdaptivePartition : public testing::TestWithParam<PartitionCase> {};

INSTANTIATE_TEST_SUITE_P(
    Traces, AdaptivePartition,
    testing::Values(PartitionCase{"financial1-asu9.disksim", "ftl.scheme=dftl"},
                    PartitionCase{"financial1-asu9.disksim", "ftl.scheme=fast"},
                    PartitionCase{"desktop.diskmon", "ftl.scheme=dftl buffer.policy=bplru"},
                    PartitionCase{"desktop.diskmon", "ftl.scheme=fast"}));

TEST_P(AdaptivePartition, IsWithinFivePercentOfTheBestStaticSplit) {
  const Simulation simulation{.keys = "partition.size=256KiB " + GetParam().keys,
                              .input = {public_trace(GetParam().trace)},
                              .mode = Mode::functional,
                              .verify = false};
  if (simulation.input.trace.empty()) GTEST_SKIP() << "SSDCOSIM_TRACES has no " << GetParam().trace;
  std::vector<double> times;
  for (int tenths = 1; tenths <= 9; ++tenths) {
    times.push_back(
        simulation.run(fmt::format("partition.policy=static partition.map_ratio=0.{}", tenths))
            .number("time.flash_busy_us"));
  }
  const auto [best, worst] = std::minmax_element(times.begin(), times.end());
  EXPECT_GE(*worst / *best, 1.2);
  EXPECT_LE(simulation.run("partition.policy=adaptive").number("time.flash_busy_us") / *best, 1.05);
}

TEST(BaGc, RunsOnAnAgedDrive) {
  for (const std::string ftl : {"bast", "fast"}) {
    const Metrics result = hot_writes(
                               "flash.blocks_per_plane=64 ftl.spare_ratio=0.2 buffer.policy=ba-gc "
                               "buffer.size=64KiB run.precondition=steady ftl.scheme=" +
                               ftl)
                               .run();
    EXPECT_EQ(result.number("verify.mismatches"), 0);
    EXPECT_GT(result.number("ftl.merge_cost.buffer_aware.merges"), 0);
  }
}

}  // namespace
}  // namespace ssdcosim::test
