#include <ssdcosim/testbenches/support/raw_flash.h>

namespace ssdcosim::test {
namespace {

const std::string sharing = "controller.share_reads=true ftl.mapping_unit=512B ";
constexpr double unit_saves_us = page_us * 3 / 4;

TEST(SharedReads, FourReadsOfAPageTakeOneArrayRead) {
  const Simulation reads = raw({read(0, 1), read(1, 1), read(2, 1), read(3, 1)});
  const Metrics alone = reads.run("ftl.mapping_unit=512B");
  const Metrics shared = reads.run(sharing);
  EXPECT_THAT(alone.number("time.elapsed_us"), about(4 * (read_us - unit_saves_us)));
  EXPECT_THAT(shared.number("time.elapsed_us"),
              about(read_us + 3 * plane_out_us - 4 * unit_saves_us));
  EXPECT_EQ(shared.number("flash.commands.shared_reads"), 3);
  EXPECT_THAT(shared.number("energy.by_operation.read_uj"),
              within(1e-9, alone.number("energy.by_operation.read_uj") / 4));
}

TEST(SharedReads, AnyOtherCommandEmptiesTheRegister) {
  const auto shared = [](const traces::Record& between) {
    return raw({read(0, 1), between, read(1, 1, 2ms)})
        .run(sharing)
        .number("flash.commands.shared_reads");
  };
  EXPECT_EQ(shared(flush(1ms)), 1);
  EXPECT_EQ(shared(read(40, 1, 1ms)), 0);
  EXPECT_EQ(shared(write(40, 1, 1ms)), 0);
}

TEST(SharedReads, APopularPageDoesNotStarveAProgram) {
  const std::vector popular(2000, read(0, 1));
  const Metrics result = raw(std::vector{read(0, 1), write(40, 4)} + popular).run(sharing);
  EXPECT_LT(result.number("latency.write.max_us"), 100 * (plane_out_us - unit_saves_us));
}

/// Reads of different pages in the two planes of one die, 5 us apart.
const Simulation two_planes =
    raw({read(0, 4), read(12, 4, 5us)}, "flash.planes_per_die=2 flash.t_read=200us ");

TEST(IndependentPlanes, ReadsOfDifferentPlanesOverlap) {
  EXPECT_THAT(elapsed_us(two_planes), about(2 * (read_us + 180)));
  const Metrics result = two_planes.run("flash.independent_planes=true");
  EXPECT_THAT(result.number("time.elapsed_us"), about(command_us + wb_us + 200 + 2 * plane_out_us));
  EXPECT_EQ(result.number("flash.commands.overlapped_reads"), 1);
  // The die works from the start of the first read to the end of the second.
  EXPECT_THAT(result.number("utilisation.dies.max") * result.number("time.elapsed_us"), about(205));
}

TEST(IndependentPlanes, ReadsOfOnePlaneDoNot) {
  Simulation one_plane = two_planes;
  one_plane.records.back() = read(8, 4, 5us);
  EXPECT_THAT(elapsed_us(one_plane, "flash.independent_planes=true"),
              about(2 * (command_us + wb_us + 200 + plane_out_us)));
}

TEST(Gathering, AnIdleDieWaitsForTheOtherPlane) {
  const Simulation partners =
      raw({read(0, 4), read(4, 4, 1us)}, "flash.planes_per_die=2 controller.multi_plane=true ");
  EXPECT_THAT(elapsed_us(partners), about(2 * read_us));
  EXPECT_THAT(elapsed_us(partners, "controller.gather_time=2us"),
              about(2 + 2 * (command_us + wb_us + plane_out_us) + 0.5 + 20));
}

TEST(Suspending, AProgramIsSuspendedOnlySoOften) {
  const Simulation reads = raw({write(40, 4), read(0, 4, 1ms), read(4, 4, 2ms), read(8, 4, 3ms)},
                               "flash.t_program=9ms controller.suspend=program ");
  EXPECT_EQ(reads.run().number("flash.commands.suspends"), 3);
  const Metrics limited = reads.run("controller.max_suspends=2");
  EXPECT_EQ(limited.number("flash.commands.suspends"), 2);
  EXPECT_GT(limited.number("latency.read.max_us"), 6000);
}

}  // namespace
}  // namespace ssdcosim::test
