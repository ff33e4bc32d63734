#include <ssdcosim/testbenches/support/raw_flash.h>

namespace ssdcosim::test {
namespace {

const Simulation buffered_writes{
    .keys =
        "buffer.size=64KiB workload.request_size=2KiB workload.requests=1000" + instant_controller,
    .input = {.workload = "write"}};

TEST(WriteBehind, AWriteDoesNotWaitForItsVictim) {
  const std::string light = "workload.interval=1ms ";
  EXPECT_THAT(buffered_writes.run(light).number("latency.max_us"), about(in_us));
  const Metrics behind = buffered_writes.run(light + "buffer.watermark=0.25");
  EXPECT_THAT(behind.number("latency.max_us"), about(0));
  EXPECT_EQ(behind.number("buffer.dirty_pages"), 8);
  EXPECT_EQ(behind.number("flash.programs"), 1000 - 8);
}

TEST(WriteBehind, TheRestOfTheBufferTakesABurst) {
  const Metrics burst = buffered_writes.run("buffer.watermark=0.25 workload.requests=32");
  EXPECT_LT(burst.number("latency.max_us"), 1);
}

TEST(WriteBehind, AFullBufferLetsOneWriteInForEachProgram) {
  const Metrics result = buffered_writes.run("buffer.watermark=0.25 host.queue_depth=1");
  EXPECT_THAT(result.number("latency.p50_us"), within(0.01, program_us));
  EXPECT_THAT(result.number("latency.max_us"), within(0.01, program_us));
}

}  // namespace
}  // namespace ssdcosim::test
