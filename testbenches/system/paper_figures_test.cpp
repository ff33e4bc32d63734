#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {
namespace {

// On slc-1ch a page is 4 sectors, a block is 64 pages, and a program takes 252.8 us, less its
// commands.
constexpr double program_us = 252.8;
constexpr double read_us = 72.8;

Metrics run_trace(const std::string& lines, const std::string& keys) {
  const TemporaryFolder folder;
  folder.write("t.disksim", lines);
  return Simulation{.keys = "flash.blocks_per_plane=512 " + keys,
                    .input = {folder.path("t.disksim"), "disksim"},
                    .mode = Mode::functional}
      .run();
}

TEST(PaperFigures, QueueingAddsTheWaitForEarlierRequests) {
  // Two writes come together, and a third long after.
  const std::string lines = "0 0 0 4 0\n0 0 4 4 0\n5000000 0 8 4 0\n";
  EXPECT_THAT(run_trace(lines, "buffer.policy=none").number("latency.mean_us"),
              within(0.005, program_us));
  EXPECT_THAT(run_trace(lines, "buffer.policy=none host.queueing=true").number("latency.mean_us"),
              within(0.005, 4 * program_us / 3));
}

TEST(PaperFigures, TheStandardDeviationOfTwoLatenciesIsHalfTheirDistance) {
  const Metrics result = run_trace("0 0 0 4 0\n5000000 0 8 4 1\n", "buffer.policy=none");
  EXPECT_THAT(result.number("latency.stddev_us"), within(0.005, (program_us - read_us) / 2));
  EXPECT_EQ(result.number("latency.read.stddev_us"), 0);
}

TEST(PaperFigures, HitRatiosAreCountedForReadsAndWritesApart) {
  // Page 1 is written three times and read, and page 2 is read.
  const std::string lines = "0 0 4 4 0\n1 0 4 4 0\n2 0 4 4 0\n3 0 4 4 1\n4 0 8 4 1\n";
  for (const auto& [keys, path] : {std::pair<std::string, std::string>("", "buffer."),
                                   {"buffer.policy=none ftl.scheme=dftl", "ftl.map."}}) {
    const Metrics result = run_trace(lines, keys);
    EXPECT_DOUBLE_EQ(result.number(path + "write_hit_ratio"), 2.0 / 3) << path;
    EXPECT_DOUBLE_EQ(result.number(path + "read_hit_ratio"), 0.5) << path;
  }
  EXPECT_DOUBLE_EQ(
      run_trace(lines, "buffer.policy=none ftl.scheme=fast").number("ftl.log.write_hit_ratio"),
      2.0 / 3);
}

TEST(PaperFigures, FabKeepsItsLargestNumberOfBlocks) {
  // Four blocks fill the buffer, and then four pages of a fifth push some out.
  const std::string lines = "0 0 0 4 0\n1 0 256 4 0\n2 0 512 4 0\n3 0 768 4 0\n4 0 1024 16 0\n";
  EXPECT_EQ(run_trace(lines, "buffer.policy=fab buffer.size=8KiB").number("fab.most_blocks"), 4);
}

TEST(PaperFigures, TheTablesCanComeOutOfTheBuffer) {
  // 400 data blocks and 8 log blocks of 64 pages take 3,648 bytes, which is two of 32 slots.
  const std::string keys =
      "ftl.scheme=fast ftl.capacity=50MiB ftl.log_blocks=8 buffer.less_tables=true buffer.size=";
  EXPECT_EQ(run_trace("0 0 0 4 0\n", keys + "64KiB").number("buffer.slots"), 30);
  EXPECT_THAT(error_of([&] { run_trace("0 0 0 4 0\n", keys + "4KiB"); }), HasSubstr("5696B"));
}

}  // namespace
}  // namespace ssdcosim::test
