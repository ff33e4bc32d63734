#include <ssdcosim/testbenches/support/raw_flash.h>

namespace ssdcosim::test {
namespace {

const Simulation page_reads{
    .keys = "workload.request_size=2KiB host.queue_depth=1 run.duration=10s" + instant_controller,
    .input = {.workload = "randread"},
    .verify = false};

TEST(Duration, AClosedLoopRunsUntilTheTimeIsOverInBothModes) {
  for (const Mode mode : {Mode::timed, Mode::functional}) {
    const Metrics result = page_reads.run(mode);
    EXPECT_THAT(result.number("host.requests"), within(0.001, 10e6 / read_us));
    EXPECT_THAT(result.number("time.elapsed_us") - 10e6,
                testing::DoubleNear(read_us / 2, read_us / 2));
  }
}

TEST(Duration, AnOpenLoopSendsWhatArrivesBeforeTheEndAndAfterTheWarmUp) {
  EXPECT_EQ(page_reads.run("workload.interval=1ms run.warmup=20000").number("host.requests"),
            10000);
}

TEST(Duration, ItCutsATraceAndAGivenNumberOfRequestsStillHolds) {
  EXPECT_EQ(raw({read(0, 4), read(0, 4, 9ms), read(0, 4, 10ms)})
                .run("run.duration=10ms run.drain=true")
                .number("host.requests"),
            2);
  const Outcome outcome = shell({},
                                "ssdcosim run --platform slc-1ch --workload read --set "
                                "run.duration=1s --set workload.requests=7");
  EXPECT_THAT(outcome.out, HasSubstr(" 7: 7 reads"));
  EXPECT_THAT(outcome.err, HasSubstr("ran out before run.duration"));
}

TEST(Duration, WhatCouldNotEndIsRefused) {
  EXPECT_THAT(error_of<ConfigError>([] { page_reads.run("run.warmup=10%"); }),
              HasSubstr("give a number of requests"));
  Simulation blank = page_reads;
  blank.mode = Mode::functional;
  EXPECT_THAT(error_of<ConfigError>([&] { blank.run("run.precondition=none"); }),
              HasSubstr("take no time"));
}

}  // namespace
}  // namespace ssdcosim::test
