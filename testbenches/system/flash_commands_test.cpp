#include <ssdcosim/testbenches/support/raw_flash.h>

namespace ssdcosim::test {
namespace {

TEST(Bus, EachTimeAddsWhatTheSequenceSays) {
  const Simulation one_read = raw({read(0, 4)});
  const Simulation one_write = raw({write(0, 4)});
  EXPECT_THAT(elapsed_us(one_read), about(read_us));
  EXPECT_THAT(elapsed_us(one_write), about(program_us));
  // What each key adds to a read and to a program.
  const std::map<std::string, std::pair<double, double>> additions{
      {"bus.t_cs=1020ns", {2, 2}},
      {"bus.t_wb=1100ns", {1, 1}},
      {"bus.t_rr=1020ns", {1, 0}},
      {"bus.t_adl=1400ns", {0, 1}},
      {"bus.t_whr=1080ns", {0, 1}},
      {"bus.t_rhw=1100ns", {1, 1}},
      {"bus.cycle=1025ns", {7, 9}},
      {"controller.command_overhead=3us", {3, 3}},
      {"bus.width=16", {-page_us / 2, -page_us / 2}},
      {"bus.transfer_rate=20MT/s", {page_us, page_us}},
      {"ecc.latency=7us", {7, 0}},
      {"ecc.throughput=20.48MB/s", {100 - out_us, 100 - page_us}}};
  for (const auto& [key, added] : additions) {
    EXPECT_THAT(elapsed_us(one_read, key), about(read_us + added.first)) << key;
    EXPECT_THAT(elapsed_us(one_write, key), about(program_us + added.second)) << key;
  }
}

TEST(Bus, AModeSetsTheRateOfData) {
  const std::map<std::string, double> megatransfers{
      {"sdr bus.mode=0", 10},     {"sdr bus.mode=5", 50},      {"nv-ddr bus.mode=0", 40},
      {"nv-ddr bus.mode=5", 200}, {"nv-ddr2 bus.mode=6", 333}, {"nv-ddr3 bus.mode=10", 800}};
  const Simulation one_read = raw({read(0, 4)});
  for (const auto& [mode, rate] : megatransfers) {
    const std::string keys = "bus.interface=" + mode;
    EXPECT_THAT(elapsed_us(one_read, keys + " flash.spare_size=1064B") - elapsed_us(one_read, keys),
                about(1000 / rate))
        << mode;
  }
}

TEST(Bus, TheMonitorFailsARunThatIsFasterThanItsMode) {
  EXPECT_THAT(error_of([] { raw({write(0, 4)}).run("bus.t_whr=10ns"); }),
              HasSubstr("tWHR is 10 ns"));
}

TEST(Bus, PollingSeesReadyAtTheNextPoll) {
  const Metrics result = raw({read(0, 4)}).run("bus.ready_signal=polling bus.poll_interval=8us");
  EXPECT_EQ(result.number("flash.commands.status_polls"), 3);
  EXPECT_THAT(result.number("time.elapsed_us"),
              about(command_us + wb_us + 3 * (8 + status_us) + plane_out_us));
}

TEST(FlashCommands, CacheReadsHideTheArrayBehindTheBus) {
  const Simulation reads = raw({read(0, 40)}, "flash.t_cache_read=2us");
  EXPECT_THAT(elapsed_us(reads), about(10 * read_us));
  EXPECT_THAT(elapsed_us(reads, "controller.cache_read=true"),
              about(20 + wb_us + 10 * (command_us + wb_us + 2 + out_us) + 0.045));
}

TEST(FlashCommands, CacheProgramsHideTheBusBehindTheArray) {
  // The first program has started before the others are posted.
  const Simulation programs = raw({write(0, 40)}, "flash.t_cache_program=4us");
  EXPECT_THAT(elapsed_us(programs, "controller.cache_program=true"),
              about(program_us + program_us + 8 * (4 + 200)));
}

TEST(FlashCommands, QueuedOperationsOnTwoPlanesShareTheArrayTime) {
  // Pages 2 and 3 queue behind page 0.
  const Simulation reads =
      raw({read(0, 4), read(8, 8)},
          "flash.planes_per_die=2 controller.multi_plane=true flash.t_dbsy=1us");
  const Metrics result = reads.run("bus.t_ccs=700ns");
  EXPECT_EQ(result.number("flash.commands.multi_plane"), 2);
  EXPECT_THAT(result.number("time.elapsed_us"),
              about(read_us + 2 * (command_us + wb_us + plane_out_us + 0.2) + 1 + 20));
  const Simulation programs = raw({read(0, 4), write(8, 8)}, reads.keys);
  EXPECT_THAT(elapsed_us(programs), about(read_us + program_us + in_us + wb_us + 1));
}

TEST(FlashCommands, CopybackKeepsCopiesOffTheBus) {
  Simulation collecting =
      raw({}, "workload.requests=2000 workload.request_size=2KiB ftl.spare_ratio=0.3");
  collecting.input.workload = "randwrite";
  const Metrics result = collecting.run("controller.copyback=true");
  const double copies = result.number("flash.by_cause.collection.programs");
  EXPECT_GT(copies, 100);
  EXPECT_EQ(result.number("flash.commands.copybacks"), copies);
  EXPECT_EQ(result.number("verify.mismatches"), 0);
  EXPECT_THAT(elapsed_us(collecting) - result.number("time.elapsed_us"),
              within(0.001, copies * (out_us + in_us - command_us)));
}

TEST(FlashCommands, ReadsGoFirstUpToTheirBound) {
  const Simulation mixed = raw({write(0, 8), read(400, 4, 10us), read(500, 4, 10us)});
  const auto last_read = [&](const std::string& keys) {
    return mixed.run(keys).number("latency.read.max_us") + 10;
  };
  EXPECT_THAT(last_read(""), about(2 * program_us + 2 * read_us));
  EXPECT_THAT(last_read("controller.scheduling=reads-first"), about(program_us + 2 * read_us));
  EXPECT_THAT(mixed.run("controller.scheduling=reads-first controller.max_overtakes=1")
                  .number("latency.write.max_us"),
              about(2 * program_us + read_us));
}

TEST(FlashCommands, AReadSuspendsAProgramOrAnErase) {
  const double one_cycle = 0.045;
  const Metrics program = raw({write(0, 4), read(400, 4, 100us)})
                              .run("controller.suspend=program flash.t_program_suspend=10us");
  EXPECT_THAT(program.number("latency.read.mean_us"), about(one_cycle + wb_us + 10 + read_us));
  EXPECT_THAT(program.number("latency.write.mean_us"),
              about(program_us + 10 + read_us + one_cycle + wb_us));

  // The fifth write has to erase first.
  const Simulation erasing =
      raw(writes({0, 0, 0, 0}) + std::vector{write(0, 1, 10ms), read(1, 1, 10500us)},
          "flash.page_size=512B flash.spare_size=1600B flash.pages_per_block=1 "
          "flash.blocks_per_plane=5 ftl.spare_ratio=0.6 flash.t_erase_suspend=30us");
  EXPECT_GT(erasing.run("controller.suspend=program").number("latency.read.mean_us"), 1000);
  EXPECT_THAT(erasing.run("controller.suspend=erase").number("latency.read.mean_us"),
              about(one_cycle + wb_us + 30 + read_us));
}

TEST(FlashCommands, PageTypesTakeTheirOwnTimes) {
  const std::string keys =
      "flash.cell=tlc flash.t_read_middle=30us flash.t_read_upper=70us "
      "flash.t_program_middle=300us flash.t_program_upper=700us";
  EXPECT_THAT(elapsed_us(raw({read(0, 12)}), keys), about(3 * read_us + 10 + 50));
  EXPECT_THAT(elapsed_us(raw({write(0, 12)}), keys), about(3 * program_us + 100 + 500));
}

TEST(FlashCommands, VariationKeepsTheMeanAndItsBounds) {
  Simulation reads = raw({},
                         "workload.requests=4000 workload.request_size=2KiB host.queue_depth=1 "
                         "flash.time_variation=0.5");
  reads.input.workload = "read";
  const Metrics result = reads.run();
  EXPECT_THAT(result.number("latency.mean_us"), within(0.005, read_us));
  EXPECT_THAT(result.number("latency.max_us"), within(0.002, read_us + 10));
  EXPECT_NE(elapsed_us(reads, "run.seed=2"), result.number("time.elapsed_us"));
}

TEST(Breakdown, OneReadBehindAnotherHasEachPartOfItsOwn) {
  const Metrics result = raw({read(0, 4), read(4, 4)}).run("link.bandwidth=204.8MB/s");
  const auto part = [&](const std::string& name) {
    return result.number("latency.breakdown." + name + "_us");
  };
  EXPECT_THAT(part("array"), about(20 + wb_us));
  EXPECT_THAT(part("transfer"), about(command_us + out_us));
  EXPECT_THAT(part("die_wait"), about(read_us / 2));
  EXPECT_THAT(part("link"), about(10));
  EXPECT_THAT(part("channel_wait") + part("host_queue") + part("behind_collection") + part("cpu") +
                  part("dram"),
              about(0));
}

TEST(Breakdown, ShowsWaitsForTheChannelTheHostAndCollection) {
  const Simulation two = raw({read(0, 4), read(4, 4)});
  EXPECT_THAT(two.run("flash.dies_per_channel=2").number("latency.breakdown.channel_wait_us"),
              about(out_us / 2));
  EXPECT_THAT(two.run("host.queue_depth=1").number("latency.breakdown.host_queue_us"),
              about(read_us / 2));
  Simulation collecting = raw(
      {},
      "workload.requests=2000 workload.request_size=2KiB ftl.spare_ratio=0.3 host.queue_depth=1");
  collecting.input.workload = "randwrite";
  const Metrics result = collecting.run();
  EXPECT_THAT(result.number("latency.breakdown.behind_collection_us"),
              within(0.001, result.number("latency.mean_us") - program_us));
}

TEST(Breakdown, TheBottleneckIsWhatWasMadeSlow) {
  Simulation reads = raw({}, "workload.requests=500 flash.dies_per_channel=4");
  reads.input.workload = "randread";
  const std::map<std::string, std::string> slow{{"channels", ""},
                                                {"dies", "flash.t_read=2ms"},
                                                {"cpu", "cpu.clock=200kHz"},
                                                {"dram", "dram.clock=1MHz dram.t_rfc=0"},
                                                {"link", "link.bandwidth=1MB/s"}};
  for (const auto& [resource, keys] : slow)
    EXPECT_EQ(std::get<std::string>(*reads.run(keys).find("bottleneck.resource")), resource);
}

}  // namespace
}  // namespace ssdcosim::test
