#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {
namespace {

/// 128 entries to a segment, and four segments to a page.
const std::string journalled = "buffer.policy=none ftl.map_segment=512B ftl.dirty_segments=8 ";
constexpr std::uint64_t segment_sectors = 512;

TEST(MapJournal, ScatteredWritesCostASegmentEach) {
  std::vector<traces::Record> scattered;
  scattered.reserve(408);
  for (std::uint64_t segment = 0; segment < 408; ++segment)
    scattered.push_back(write(segment * segment_sectors, 4));
  // All but the eight that may wait. 100 pages fill one block of 64, which is then erased.
  EXPECT_THAT(flash_counts(run_checked(journalled, scattered), "flash.by_cause.mapping."),
              are(0, 100, 1));
}

TEST(MapJournal, WritesInOrderShareTheirSegments) {
  const Metrics result = run_checked(journalled, {write(0, 16 * segment_sectors)});
  EXPECT_THAT(flash_counts(result, "flash.by_cause.mapping."), are(0, 2, 0));
}

TEST(MapJournal, AnFtlWithTranslationPagesHasNone) {
  const std::vector records{write(0, 16 * segment_sectors)};
  EXPECT_EQ(flash_counts(run_checked(journalled + "ftl.scheme=dftl", records)),
            flash_counts(run_checked("buffer.policy=none ftl.scheme=dftl", records)));
}

}  // namespace
}  // namespace ssdcosim::test
