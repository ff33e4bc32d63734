#include <ssdcosim/testbenches/support/checks.h>

#include <fmt/format.h>

namespace ssdcosim::test {
namespace {

Simulation shrunk(const std::string& workload, const std::string& keys = "") {
  return {.platform = "sn640",
          .keys = "flash.blocks_per_plane=64 flash.pages_per_block=48 ftl.spare_ratio=0.2 " + keys,
          .input = {.workload = workload}};
}

TEST(PresentDay, RandomWritesToABlankDriveCostLittleMoreThanTheirData) {
  // Parity adds a 31st, and the mapping at most a segment of 512 bytes for each 4 KiB.
  EXPECT_THAT(shrunk("randwrite", "run.precondition=none run.drain=true")
                  .run()
                  .number("ftl.write_amplification"),
              AllOf(testing::Gt(32.0 / 31), testing::Lt(1.125 * 32 / 31)));
}

TEST(PresentDay, ReadsInOrderAreNoSlowerThanRandomOnes) {
  for (const int depth : {1, 4, 32, 256}) {
    const std::string keys = fmt::format("host.queue_depth={} workload.requests=20000", depth);
    EXPECT_GE(shrunk("read", keys).run().number("host.iops"),
              shrunk("randread", keys).run().number("host.iops"))
        << depth;
  }
}

TEST(PresentDay, ReadsGetPastCollectionWhateverTheRingsSize) {
  const Simulation mixed =
      shrunk("randrw", "run.precondition=steady workload.interval=100us workload.requests=50000");
  const Metrics result = mixed.run();
  EXPECT_GT(result.number("flash.erases"), 64);
  EXPECT_EQ(result.number("verify.mismatches"), 0);
  EXPECT_LT(result.number("latency.read.p999_us"), 5000);
  EXPECT_THAT(mixed.run("controller.ring_size=262144").number("latency.read.p99_us"),
              within(0.05, result.number("latency.read.p99_us")));
}

// The Micron 7450 MAX of "SSD-iq", at a 32nd of its size. docs/validation.md gives the method.
TEST(PresentDay, WriteAmplificationIsThatOfAMeasuredDrive) {
  Simulation micron{.platform = "sn640",
                    .keys =
                        "flash.pages_per_block=36 flash.blocks_per_plane=971 ftl.parity_stripe=48 "
                        "ftl.map_segment=0 run.precondition=steady workload.requests=3000000",
                    .input = {.workload = "randwrite"},
                    .mode = Mode::functional,
                    .verify = false};
  for (const auto& [gibibytes, measured] : std::map<int, double>{
           {372, 1.10}, {447, 1.18}, {521, 1.28}, {596, 1.41}, {670, 1.60}, {745, 1.89}}) {
    EXPECT_THAT(micron.run(fmt::format("ftl.capacity={}MiB", gibibytes * 32))
                    .number("ftl.write_amplification"),
                within(0.02, measured));
  }
  micron.input.workload = "write";
  EXPECT_THAT(
      micron.run("ftl.capacity=23840MiB run.precondition=fill").number("ftl.write_amplification"),
      within(0.002, 1.022));
}

}  // namespace
}  // namespace ssdcosim::test
