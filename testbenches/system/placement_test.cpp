#include <ssdcosim/testbenches/support/checks.h>
#include <ssdcosim/testbenches/support/trace_files.h>

namespace ssdcosim::test {
namespace {

traces::Record placed(traces::Record record, std::uint8_t handle) {
  record.placement = handle;
  return record;
}

/// Pages that are written once, in turn with one page that is written again and again.
std::vector<traces::Record> cold_among_hot() {
  std::vector<traces::Record> records;
  for (std::uint64_t page = 0; page < 2000; ++page) {
    if (page < 640) records.push_back(placed(write(4 * (1 + page), 4), 0));
    records.push_back(placed(write(0, 4), 1));
  }
  return records;
}

const std::string twenty_blocks =
    "flash.blocks_per_plane=20 ftl.capacity=1600KiB run.precondition=none buffer.policy=none ";

TEST(Placement, DataThatDiesTogetherIsNeverCopied) {
  EXPECT_GT(
      run_checked(twenty_blocks, cold_among_hot()).number("flash.by_cause.collection.programs"),
      100);
  const Metrics apart = run_checked(twenty_blocks + "ftl.placement_handles=2", cold_among_hot());
  EXPECT_GT(apart.number("flash.erases"), 20);
  EXPECT_EQ(apart.number("flash.programs"), 2640);
  EXPECT_EQ(apart.number("placement.handles.0.writes"), 640);
  EXPECT_EQ(apart.number("placement.handles.1.writes"), 2000);
}

TEST(Placement, CopiesAreCountedForTheirHandleThroughTheBuffer) {
  for (const char* isolate : {"false", "true"}) {
    const Metrics result =
        Simulation{.keys =
                       "flash.blocks_per_plane=40 ftl.spare_ratio=0.25 buffer.size=8KiB "
                       "workload.requests=9000 "
                       "ftl.placement_handles=3 host.placement=2 ftl.isolate_handles=" +
                       std::string(isolate),
                   .input = {.workload = "randwrite"}}
            .run();
    EXPECT_EQ(result.number("placement.handles.2.writes"),
              result.number("flash.by_cause.host.programs"));
    EXPECT_EQ(result.number("placement.handles.1.copies"), 0);
    // The fill wrote with handle 0.
    EXPECT_EQ(
        result.number("placement.handles.0.copies") + result.number("placement.handles.2.copies"),
        result.number("flash.by_cause.collection.programs"));
  }
}

TEST(Placement, ATraceColumnGivesTheHandleAndOneThatIsUnknownIsNoted) {
  const std::vector records =
      parse("time_us,op,lba,sectors,placement\n0,W,0,4,1\n0,W,4,4,9\n0,R,0,4,\n");
  EXPECT_THAT(records,
              testing::ElementsAre(placed(write(0, 4), 1), placed(write(4, 4), 9), read(0, 4)));
  const Metrics result = run_checked(twenty_blocks + "ftl.placement_handles=2", records);
  EXPECT_EQ(result.number("placement.unknown_handles"), 1);
  EXPECT_NE(result.find("notes.unknown_handles"), nullptr);
  const auto error = [&](const std::string& keys) {
    return error_of<ConfigError>(
        [&] { run_checked(twenty_blocks + "ftl.placement_handles=2 " + keys, records); });
  };
  EXPECT_THAT(error("host.placement=2"), HasSubstr("handles 0 to 1"));
  EXPECT_THAT(error("ftl.scheme=bast"), HasSubstr("--ftl page"));
}

}  // namespace
}  // namespace ssdcosim::test
