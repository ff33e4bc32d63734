#include <ssdcosim/platforms/results/summary.h>
#include <ssdcosim/testbenches/support/raw_flash.h>

namespace ssdcosim::test {
namespace {

TEST(Tail, HasThePartsOfTheSlowestRequestsAlone) {
  // Of 300 reads, two come just behind a program. The tail is those two and an ordinary one.
  std::vector<traces::Record> records;
  for (int index = 0; index < 300; ++index) {
    if (index == 100 || index == 200) records.push_back(write(40, 4, index * 1ms));
    records.push_back(read(0, 4, index * 1ms + 1us));
  }
  Metrics result = raw(records).run();
  const double wait_us = program_us - 1;
  EXPECT_THAT(result.number("latency.read.tail.breakdown.die_wait_us"), about(wait_us * 2 / 3));
  EXPECT_THAT(result.number("latency.read.tail.breakdown.array_us"), about(wb_us + 20));
  EXPECT_THAT(result.number("latency.read.tail.mean_us"), about(read_us + wait_us * 2 / 3));
  EXPECT_THAT(result.number("latency.read.breakdown.die_wait_us"), about(wait_us * 2 / 300));
  // Of all 302 requests, it is those reads and the two writes.
  EXPECT_THAT(result.number("latency.tail.breakdown.array_us"), about(wb_us + (20 + 200) / 2.0));
  result.set("input.workload", std::string("reads"));
  result.set("input.synthetic", true);
  EXPECT_THAT(summarise(result), HasSubstr("the largest part is die wait"));
}

}  // namespace
}  // namespace ssdcosim::test
