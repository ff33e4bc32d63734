#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {
namespace {

struct PaperPart {
  std::string platform;
  std::uint64_t page_sectors;
  double read_us, program_us, erase_us;
};

class OneDie : public testing::TestWithParam<PaperPart> {};

// Table 1 of the CO-OP paper.
INSTANTIATE_TEST_SUITE_P(Presets, OneDie,
                         testing::Values(PaperPart{"slc-1ch", 4, 72.8, 252.8, 1500},
                                         PaperPart{"mlc-1ch", 8, 165.6, 905.6, 1500}));

TEST_P(OneDie, OperationsTakeThePapersTimes) {
  const PaperPart& part = GetParam();
  Simulation simulation{.platform = part.platform,
                        .keys =
                            "buffer.policy=none flash.pages_per_block=1 flash.blocks_per_plane=4 "
                            "ftl.spare_ratio=0.75 host.queue_depth=1 host.replay=closed" +
                            instant_controller};
  const auto elapsed = [&](std::vector<traces::Record> records) {
    simulation.records = std::move(records);
    return simulation.run().number("time.elapsed_us");
  };
  const traces::Record page = write(0, part.page_sectors);
  EXPECT_THAT(elapsed({read(0, part.page_sectors)}), within(0.01, part.read_us));
  EXPECT_THAT(elapsed({page}), within(0.01, part.program_us));
  // The third write finds only the reserve free, and erases the first's predecessor.
  EXPECT_THAT(elapsed({page, page, page}) - 3 * elapsed({page}), within(0.01, part.erase_us));

  simulation.records = {page, page, page, read(0, 1)};
  for (const Mode mode : {Mode::timed, Mode::functional}) {
    const Metrics result = simulation.run(mode);
    EXPECT_THAT(flash_counts(result), are(1, 3, 1));
    EXPECT_THAT(result.number("flash.service_us.read"), within(0.01, part.read_us));
    EXPECT_THAT(result.number("flash.service_us.program"), within(0.01, part.program_us));
    EXPECT_THAT(result.number("flash.service_us.erase"), within(0.01, part.erase_us));
    EXPECT_THAT(result.number("time.flash_busy_us"),
                within(0.01, part.read_us + 3 * part.program_us + part.erase_us));
  }
}

const Simulation random_reads{.platform = "mlc-1ch",
                              .keys = "flash.blocks_per_plane=64 workload.requests=20000",
                              .input = {.workload = "randread"}};

TEST(Timing, RandomReadsOnEightDiesFillTheBusAndTwoChannelsDoubleThat) {
  const double bus_limit = 1e6 / 105.6;
  const std::string keys = "flash.dies_per_channel=8 host.queue_depth=128";
  const Metrics one = random_reads.run(keys);
  EXPECT_THAT(one.number("host.iops"), within(0.05, bus_limit));
  EXPECT_LE(one.number("host.iops"), bus_limit);
  EXPECT_THAT(one.number("utilisation.channels.mean"), within(0.05, 1));
  EXPECT_THAT(one.number("utilisation.dies.mean"), within(0.05, 60 / 105.6 / 8));
  EXPECT_THAT(random_reads.run(keys + " flash.channels=2").number("host.iops"),
              within(0.05, 2 * bus_limit));
}

TEST(Timing, AProgramUsesTheBusWhileAnotherDieReadsItsArray) {
  // After the fill, page 1 is on the second die and the next write goes to the first.
  const Metrics result =
      Simulation{.keys =
                     "flash.dies_per_channel=2 flash.blocks_per_plane=64 ftl.spare_ratio=0.5 "
                     "flash.t_read=1ms buffer.policy=none" +
                     instant_controller,
                 .records = {read(4, 4), write(64, 4, 10us)}}
          .run();
  EXPECT_THAT(result.number("latency.write.mean_us"), within(0.01, 252.8));
  EXPECT_THAT(result.number("latency.read.mean_us"), within(0.01, 1052.8));
}

TEST(Timing, ASlowerCpuAddsItsCycles) {
  const Simulation one_read{.keys = "buffer.policy=none" + instant_controller,
                            .records = {read(0, 4)}};
  // Wake-up, command, look-up and the read's descriptor. The other descriptors overlap the read.
  const double cycles = 30 + 200 + 30 + 40;
  const auto latency = [&](const std::string& clock) {
    return one_read.run("cpu.clock=" + clock).number("latency.mean_us");
  };
  EXPECT_THAT(latency("10MHz") - latency("100MHz"), within(0.001, cycles / 10 - cycles / 100));
}

TEST(Timing, ASlowerDramAddsItsBursts) {
  const Simulation buffered_write{.keys = instant_controller + "dram.t_rfc=0",
                                  .records = {write(0, 8)}};
  // 4 KiB over 16 pins on both edges; the look-ups and the activate add a few clocks.
  const double clocks = 4096.0 / 4;
  const auto latency = [&](const std::string& clock) {
    return buffered_write.run("dram.clock=" + clock).number("latency.mean_us");
  };
  EXPECT_THAT(latency("50MHz") - latency("200MHz"), within(0.03, clocks / 50 - clocks / 200));
}

TEST(Timing, HostAndFlashTransfersContendForTheDram) {
  // Each byte crosses the DRAM twice, and the DRAM moves 4 bytes a clock.
  const Metrics result = random_reads.run("flash.channels=8 dram.clock=10MHz dram.t_rfc=0");
  EXPECT_THAT(result.number("host.mb_per_s"), within(0.05, 40.0 / 2));
}

const Simulation buffer_hits{
    .keys = instant_controller + "workload.span=1MiB workload.requests=5000",
    .input = {.workload = "randwrite"}};

TEST(Timing, TheLinkLimitsBytesAndCommands) {
  EXPECT_THAT(buffer_hits.run("link.bandwidth=100MB/s").number("host.mb_per_s"), within(0.01, 100));
  EXPECT_THAT(buffer_hits.run("link.command_overhead=50us").number("host.iops"),
              within(0.01, 20000));
}

TEST(Timing, LinksAndCoresComeAsPresets) {
  const Simulation hits{.keys =
                            "dram.clock=100GHz cpu.clock=1000GHz workload.span=1MiB "
                            "workload.request_size=64KiB workload.requests=3000",
                        .input = {.workload = "randwrite"}};
  EXPECT_THAT(hits.run("link.interface=sata3").number("host.mb_per_s"), within(0.01, 600));
  EXPECT_THAT(hits.run("link.interface=pcie3-x4").number("host.mb_per_s"), within(0.01, 3500));
  const Simulation both_ways{.keys = instant_controller + "link.bandwidth=2.048MB/s",
                             .records = {write(0, 4), read(0, 4, 1s), write(8, 4, 1s)}};
  EXPECT_THAT(both_ways.run("link.duplex=half").number("time.elapsed_us") -
                  both_ways.run("link.duplex=full").number("time.elapsed_us"),
              within(0.001, 1000));
  const Simulation one_read{.keys = "buffer.policy=none", .records = {read(0, 4)}};
  EXPECT_THAT(one_read.run("cpu.core=cortex-r5").number("latency.breakdown.cpu_us"),
              within(0.001, 300.0 / 600));
}

TEST(Timing, AClosedLoopObeysLittlesLaw) {
  for (const int depth : {1, 5}) {
    const Metrics result = random_reads.run("host.queue_depth=" + std::to_string(depth));
    EXPECT_THAT(result.number("host.iops") * result.number("latency.mean_us") / 1e6,
                within(0.01, depth));
  }
}

TEST(Timing, TimestampsSetThePaceUnlessTheLoopIsClosed) {
  const Simulation paced{.keys = instant_controller + "host.queue_depth=1",
                         .records = {read(0, 4), read(4, 4), read(8, 4, 1s)}};
  const Metrics result = paced.run();
  EXPECT_THAT(result.number("time.elapsed_us") - 1e6, within(0.01, 72.8));
  // The second read's wait in the host counts.
  EXPECT_THAT(result.number("latency.max_us"), within(0.01, 2 * 72.8));
  EXPECT_THAT(paced.run("host.replay=closed").number("time.elapsed_us"), within(0.01, 3 * 72.8));
}

TEST(Timing, ABufferedWriteIsQuickAndTheFlushPays) {
  const Metrics result =
      Simulation{.keys = instant_controller, .records = {write(0, 12), flush(1ms)}}.run();
  EXPECT_LT(result.number("latency.write.mean_us"), 1);
  EXPECT_THAT(result.number("latency.flush.mean_us"), within(0.01, 3 * 252.8));
}

TEST(Timing, ARingOfOneOrOneStagingPageLeavesNoParallelism) {
  for (const std::string key :
       {"controller.ring_size=1", "controller.staging_pages=1 flash.pages_per_block=1"}) {
    const Metrics result = random_reads.run(instant_controller + "flash.channels=4 " + key);
    EXPECT_THAT(result.number("host.iops"), within(0.01, 1e6 / 165.6)) << key;
  }
}

TEST(Timing, TheQuantumHardlyChangesTheResult) {
  const Simulation mixed{
      .platform = "mlc-4ch",
      .keys =
          "flash.blocks_per_plane=16 flash.pages_per_block=16 ftl.spare_ratio=0.3 "
          "buffer.size=1MiB workload.requests=20000",
      .input = {.workload = "randrw"}};
  EXPECT_THAT(mixed.run().number("latency.mean_us"),
              within(0.01, mixed.run("cpu.quantum=0").number("latency.mean_us")));
}

TEST(Link, LatencyIsPaidOnceByManyCommandsAndFetchingForEachPage) {
  const Simulation buffered{.keys = instant_controller, .records = {write(0, 8), write(8, 8)}};
  EXPECT_THAT(buffered.run("link.command_latency=9us").number("latency.max_us"), within(0.01, 9));
  EXPECT_THAT(buffered.run("link.fetch_overhead=9us").number("latency.max_us"), within(0.01, 36));
}

}  // namespace
}  // namespace ssdcosim::test
