#include <ssdcosim/testbenches/support/raw_flash.h>

namespace ssdcosim::test {
namespace {

/// Four units to a page.
const std::string small_units =
    "flash.blocks_per_plane=64 ftl.spare_ratio=0.5 ftl.mapping_unit=512B ";
const std::string word_lines =
    " flash.cell=tlc flash.planes_per_die=2 flash.pages_per_block=12 flash.program_unit=word-line ";

TEST(Packing, ScatteredUnitsShareAPageAndAFlushPadsTheLast) {
  const Metrics result =
      run_checked(small_units, writes({7, 900, 55, 3000, 18}) + std::vector{flush(), flush()});
  EXPECT_THAT(flash_counts(result), are(0, 2, 0));
  EXPECT_EQ(result.number("ftl.padding_bytes"), 3 * 512);
  EXPECT_DOUBLE_EQ(result.number("ftl.write_amplification"), 8.0 / 5);
}

TEST(Packing, AUnitThatWaitsToBePackedIsReadFromTheDram) {
  const Metrics result =
      run_checked(small_units + "buffer.size=512B", writes({7, 900}) + std::vector{read(7, 1)});
  EXPECT_THAT(flash_counts(result), are(0, 0, 0));
  EXPECT_EQ(result.number("buffer.read_hits"), 0);
}

TEST(Packing, AReadMovesOnlyItsUnitsAndReadsTheirPageOnce) {
  for (const std::uint64_t units : {1U, 2U, 3U}) {
    const Metrics result = raw({read(1, units)}).run("ftl.mapping_unit=512B");
    EXPECT_THAT(flash_counts(result), are(1, 0, 0));
    EXPECT_THAT(result.number("time.elapsed_us"),
                about(read_us - page_us * static_cast<double>(4 - units) / 4));
  }
}

TEST(Packing, CollectionCopiesOnlyValidUnits) {
  // Blocks of 16 pages of 4 units must amplify as blocks of 64 pages do.
  const Simulation aged{.keys =
                            "flash.blocks_per_plane=1000 ftl.spare_ratio=0.2 buffer.size=64KiB "
                            "run.precondition=steady workload.request_size=2KiB",
                        .input = {.workload = "randwrite"},
                        .mode = Mode::functional};
  EXPECT_THAT(aged.run("flash.page_size=8KiB flash.pages_per_block=16 ftl.mapping_unit=2KiB")
                  .number("ftl.write_amplification"),
              within(0.02, aged.run().number("ftl.write_amplification")));
}

TEST(Packing, AWordLineOnAllPlanesTakesOneProgramTime) {
  const Metrics result = raw({write(0, 24)}).run(word_lines);
  EXPECT_THAT(flash_counts(result), are(0, 6, 0));
  EXPECT_THAT(result.number("time.elapsed_us"),
              within(0.001, program_us + 5 * (in_us + wb_us + 0.5)));
}

TEST(Packing, AShortWriteIsPaddedToAProgramUnit) {
  const Metrics result = raw({write(0, 4)}).run(word_lines);
  EXPECT_THAT(flash_counts(result, "flash.by_cause.host."), are(0, 1, 0));
  EXPECT_THAT(flash_counts(result, "flash.by_cause.padding."), are(0, 5, 0));
  EXPECT_EQ(result.number("ftl.padding_bytes"), 5 * 2048);
}

TEST(Packing, ParityTakesOneProgramUnitOfEachStripe) {
  const Metrics result = run_checked(
      "flash.blocks_per_plane=16 ftl.spare_ratio=0.5 run.precondition=none ftl.parity_stripe=8",
      {write(0, 280), flush()});
  EXPECT_THAT(flash_counts(result, "flash.by_cause.host."), are(0, 70, 0));
  EXPECT_THAT(flash_counts(result, "flash.by_cause.parity."), are(0, 10, 0));
}

TEST(Packing, KeysThatDoNotFitAreRefusedWithTheMend) {
  const auto error = [](const std::string& keys) {
    return error_of<ConfigError>([&] { raw({write(0, 4)}).run(keys); });
  };
  EXPECT_THAT(error("ftl.mapping_unit=1536B"),
              AllOf(HasSubstr("ftl.mapping_unit"), HasSubstr("use 1KiB")));
  EXPECT_THAT(error("ftl.mapping_unit=4KiB"), HasSubstr("use 2KiB"));
  EXPECT_THAT(error("ftl.mapping_unit=1KiB ftl.scheme=bast" + word_lines),
              AllOf(HasSubstr("--ftl page"),
                    HasSubstr("ftl.mapping_unit=auto and flash.program_unit=page")));
  EXPECT_THAT(error("controller.ring_size=11" + word_lines), HasSubstr("at least 12"));
  EXPECT_THAT(error("ftl.parity_stripe=1"), HasSubstr("use 2 or more"));
}

}  // namespace
}  // namespace ssdcosim::test
