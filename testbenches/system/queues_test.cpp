#include <ssdcosim/platforms/results/json.h>
#include <ssdcosim/testbenches/support/checks.h>

#include <sstream>

namespace ssdcosim::test {
namespace {

Outcome run_queues(const std::string& flags, const std::string& keys) {
  std::string command = "ssdcosim run --json - --verify --set run.monitors=true " + flags;
  std::istringstream stream(keys);
  for (std::string key; stream >> key;) command += " --set " + key;
  return shell({}, command);
}

Metrics result_of_queues(const std::string& flags, const std::string& keys) {
  const Outcome outcome = run_queues(flags, keys);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  return from_json(outcome.out);
}

const std::string two_readers = " --workload randread --workload randread";

TEST(Queues, SaturatingOnesShareTheDriveByTheirWeights) {
  for (const std::string platform : {"slc-1ch", "tlc-8ch", "sn640"}) {
    for (const auto& [keys, ratio] : std::map<std::string, double>{
             {"queue1.host.weight=3", 3}, {"queue2.host.priority=high", 0.25}, {"", 1}}) {
      const Metrics result =
          result_of_queues("--platform " + platform + two_readers,
                           "link.arbitration=weighted run.duration=200ms " + keys);
      EXPECT_THAT(result.number("queues.1.host.requests") / result.number("queues.2.host.requests"),
                  within(0.1, ratio))
          << platform << " " << keys;
    }
  }
}

TEST(Queues, AQueueThatIsIdleLeavesItsShareToTheOther) {
  const std::string keys = "link.arbitration=weighted run.duration=500ms queue1.host.weight=9 ";
  EXPECT_THAT(
      result_of_queues("--platform slc-1ch" + two_readers, keys + "queue1.workload.interval=100ms")
          .number("host.iops"),
      within(0.01, result_of_queues("--platform slc-1ch" + two_readers, keys).number("host.iops")));
}

TEST(Queues, AnUrgentReadWaitsForNoMoreThanTheProgramInProgress) {
  const auto slowest_read = [](const std::string& keys) {
    return result_of_queues("--platform slc-1ch --buffer none --workload randread --workload write",
                            "link.arbitration=weighted run.duration=1s workload.request_size=2KiB "
                            "queue1.workload.interval=1ms " +
                                keys)
        .number("queues.1.latency.max_us");
  };
  // A program takes 254 us, a read 84, and the writer has four commands in the drive.
  EXPECT_LT(slowest_read("queue1.host.priority=urgent"), 254 + 84 + 20);
  EXPECT_GT(slowest_read("queue1.host.priority=urgent controller.priority_at_dies=false"), 3 * 254);
  EXPECT_GT(slowest_read(""), 3 * 254);
}

TEST(Queues, EachHasItsOwnCapacityInBothModes) {
  for (const std::string mode : {"timed", "functional"}) {
    // The first queue writes its 1 MiB twice over. The second reads right behind it, and must miss.
    const Metrics result =
        result_of_queues("--platform slc-1ch --workload write --workload read --mode " + mode,
                         "queue1.host.capacity=1MiB workload.requests=512");
    EXPECT_EQ(result.number("buffer.write_hits"), 512);
    EXPECT_EQ(result.number("buffer.read_hits"), 0);
  }
  const Outcome too_large = run_queues("--platform slc-1ch" + two_readers, "host.capacity=60%");
  EXPECT_EQ(too_large.status, 2);
  EXPECT_THAT(too_large.err, HasSubstr("the queues before it leave only"));
}

}  // namespace
}  // namespace ssdcosim::test
