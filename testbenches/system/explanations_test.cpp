#include <ssdcosim/platforms/results/summary.h>
#include <ssdcosim/testbenches/support/checks.h>

#include <fmt/format.h>

namespace ssdcosim::test {
namespace {

std::string bottleneck_of(const Metrics& result) {
  return std::get<std::string>(*result.find("bottleneck.resource"));
}

Simulation workload_on(const std::string& platform, const std::string& workload,
                       const std::string& keys) {
  return {.platform = platform,
          .keys = "workload.requests=5000 run.monitors=false " + keys,
          .input = {.workload = workload},
          .verify = false};
}

TEST(Explanations, AnOverloadedDriveSaysSoAndNamesItsLimit) {
  const Metrics result = workload_on("slc-1ch", "randread", "workload.interval=50us").run();
  EXPECT_THAT(result.number("host.offered_iops"), within(0.001, 20000));
  EXPECT_EQ(bottleneck_of(result), "channels");
  EXPECT_THAT(summarise(result),
              AllOf(HasSubstr("is overloaded"), testing::Not(HasSubstr("nothing is saturated"))));
}

TEST(Explanations, AnIdleDriveHasNoBottleneckAndTheInputSetsItsThroughput) {
  const Metrics result = workload_on("slc-1ch", "randread", "workload.interval=10ms").run();
  EXPECT_EQ(bottleneck_of(result), "none");
  EXPECT_THAT(summarise(result), HasSubstr("host.replay=closed"));
}

TEST(Explanations, AWaitInTheHostBehindACollectionCountsAsSuch) {
  const Simulation writes =
      workload_on("tlc-8ch", "randwrite",
                  "flash.blocks_per_plane=24 flash.pages_per_block=96 ftl.spare_ratio=0.25 "
                  "buffer.size=1MiB run.precondition=steady "
                  "workload.request_size=16KiB workload.interval=500us workload.requests=20000");
  const Metrics result = writes.run();
  // Without collection next to nothing is left of the latency.
  const double without = writes.run("run.precondition=none").number("latency.mean_us");
  EXPECT_GT(result.number("latency.breakdown.host_queue_us"), result.number("latency.mean_us") / 2);
  EXPECT_THAT(result.number("latency.breakdown.behind_collection_us"),
              within(0.1, result.number("latency.mean_us") - without));
}

TEST(Explanations, ADeepQueueWaitsForTheLinkAndTheDiesAndNotInTheHost) {
  const Metrics result =
      workload_on("tlc-8ch", "randread", "host.queue_depth=8192 workload.requests=30000").run();
  EXPECT_EQ(result.number("latency.breakdown.host_queue_us"), 0);
  // A tR of 60 us, and the moves of a cache read.
  EXPECT_THAT(result.number("latency.breakdown.array_us"), within(0.15, 63));
}

TEST(Explanations, WritesThatStayInTheBufferAndARunWithoutCollectionAreNoted) {
  const Simulation writes = workload_on("tlc-8ch", "randwrite", "");
  EXPECT_THAT(summarise(writes.run()),
              AllOf(HasSubstr("never left the buffer"), HasSubstr("run.drain"),
                    HasSubstr("run.precondition=steady")));
  EXPECT_THAT(
      summarise(writes.run(
          "run.drain=true flash.blocks_per_plane=24 flash.pages_per_block=6 ftl.spare_ratio=0.25")),
      testing::Not(HasSubstr("Note")));
}

/// Keys that make one part twice as fast, from the result's record of the keys.
std::string twice_as_fast(const Metrics& result, const std::string& resource) {
  const std::map<std::string, std::vector<std::pair<std::string, double>>> changes{
      {"dies",
       {{"flash.t_read", 0.5},
        {"flash.t_read_middle", 0.5},
        {"flash.t_read_upper", 0.5},
        {"flash.t_program", 0.5},
        {"flash.t_erase", 0.5}}},
      {"channels", {{"bus.transfer_rate", 2}}},
      {"ecc", {{"ecc.throughput", 2}}},
      {"cpu", {{"cpu.clock", 2}}},
      {"dram", {{"dram.clock", 2}}},
      {"link",
       {{"link.bandwidth", 2},
        {"link.command_overhead", 0.5},
        {"link.command_latency", 0.5},
        {"link.fetch_overhead", 0.5}}}};
  std::string keys;
  for (const auto& [key, factor] : changes.at(resource)) {
    const auto& value = std::get<std::string>(*result.find("config." + key));
    std::size_t digits = 0;
    if (std::isdigit(value.front()) == 0) continue;
    const double number = std::stod(value, &digits);
    keys += fmt::format(" {}={}{}", key, number * factor, value.substr(digits));
  }
  return keys;
}

TEST(Explanations, SpeedingUpTheBottleneckHelpsMost) {
  const std::string aged =
      "flash.blocks_per_plane=40 flash.pages_per_block=24 ftl.spare_ratio=0.25 "
      "run.precondition=steady buffer.size=512KiB ";
  std::set<std::string> named;
  for (const Simulation& simulation :
       {workload_on("slc-1ch", "randread", "workload.interval=50us"),
        workload_on("slc-1ch", "randread", ""),
        workload_on("mlc-1ch", "randwrite", "buffer.policy=none"),
        workload_on("mlc-4ch", "randread", "host.queue_depth=1"),
        workload_on("mlc-4ch", "randrw", aged),
        workload_on("tlc-8ch", "randread", "host.queue_depth=256"),
        workload_on("tlc-8ch", "read", "workload.request_size=128KiB"),
        workload_on("tlc-8ch", "randread", "cpu.clock=10MHz"),
        workload_on("tlc-8ch", "randread", "dram.clock=20MHz dram.t_rfc=0"),
        workload_on("tlc-8ch", "randread", "ecc.throughput=200MB/s"),
        workload_on("tlc-8ch", "randread", "host.queue_depth=8"),
        workload_on("tlc-8ch", "randwrite", "workload.span=1MiB"),
        workload_on("sn640", "randread", "host.queue_depth=64"),
        workload_on("sn640", "randwrite", aged),
        workload_on("sn640", "write", "host.queue_depth=1"),
        workload_on("slc-1ch", "oltp",
                    "ftl.scheme=dftl flash.dies_per_channel=4 buffer.size=64KiB")}) {
    const Metrics result = simulation.run();
    const auto latency = [&](const std::string& resource) {
      return simulation.run(twice_as_fast(result, resource)).number("latency.mean_us");
    };
    const double best = latency(bottleneck_of(result));
    named.insert(bottleneck_of(result));
    for (const char* other : {"dies", "channels", "ecc", "cpu", "dram", "link"})
      EXPECT_LE(best, latency(other)) << bottleneck_of(result) << " against " << other << " on "
                                      << simulation.platform << " " << simulation.keys;
  }
  EXPECT_EQ(named.size(), 6);
}

TEST(Datasheet, ItsLimitingDefaultsAreNamedItPassesValidateAndCanBeListed) {
  const TemporaryFolder folder;
  for (const std::string rate : {"1600MT/s", "3600MT/s"}) {
    folder.write("my.toml",
                 "[flash]\nchannels = 4\nplanes_per_die = 4\npage_size = '16KiB'\n[bus]\ninterface "
                 "= 'nv-ddr3'\ntransfer_rate = '" +
                     rate + "'\n[link]\ninterface = 'pcie4-x4'\n");
    EXPECT_EQ(shell(folder, "ssdcosim validate --platform my.toml").status, 0) << rate;
  }
  const std::string run = "ssdcosim run --workload read --set workload.requests=99 --platform ";
  // 16 pins at 133 MHz, on both edges, crossed twice.
  EXPECT_THAT(shell(folder, run + "my.toml").err,
              AllOf(HasSubstr("dram.devices) allows 266 MB/s"), HasSubstr("cpu.core"),
                    HasSubstr("controller.multi_plane"), HasSubstr("sn640")));
  EXPECT_EQ(shell(folder, run + "tlc-8ch").err, "");
  const Outcome listed = shell(folder, "ssdcosim list my.toml | tee all.toml");
  EXPECT_THAT(listed.out, testing::ContainsRegex("flash.channels = \"4\" +# my.toml:2"));
  folder.write("queues.toml", "queue2.host.weight = 3\n");
  EXPECT_THAT(shell(folder, "ssdcosim list queues.toml").out, HasSubstr("queue2.host.weight = "));
  EXPECT_EQ(shell(folder, run + "my.toml --json a.json && " + run +
                              "all.toml --json b.json && ssdcosim compare a.json b.json")
                .status,
            0);
}

}  // namespace
}  // namespace ssdcosim::test
