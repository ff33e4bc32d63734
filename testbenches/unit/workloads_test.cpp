#include <ssdcosim/testbenches/support/checks.h>
#include <ssdcosim/testbenches/support/trace_files.h>
#include <ssdcosim/traces/statistics.h>

#include <numeric>
#include <set>

namespace ssdcosim::test {
namespace {

using traces::Record;

constexpr Target big_drive{std::uint64_t{1} << 26, 256, 4};

std::vector<Record> generated(const std::string& name, const std::string& keys = "",
                              const Target& target = big_drive) {
  return all_of(
      *open_workload(name, make_config("slc-1ch", "workload.requests=40000 " + keys), target)
           .source);
}

double mean_of(const std::vector<Record>& records,
               const std::function<double(const Record&)>& measure) {
  return std::accumulate(records.begin(), records.end(), 0.0,
                         [&](double sum, const Record& record) { return sum + measure(record); }) /
         static_cast<double>(records.size());
}

traces::Statistics statistics_of(const std::string& name) {
  return traces::Statistics(
      *open_workload(name, make_config("slc-1ch", "workload.requests=200000"), big_drive).source);
}

double ratio(std::uint64_t part, std::uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

TEST(Workloads, AllAreSeededAndStayWithinATinyDrive) {
  for (const WorkloadInfo& workload : workloads()) {
    if (workload.name.starts_with("zone-")) continue;
    const std::string name(workload.name);
    const std::string keys = "workload.requests=3000 workload.file_size=100KiB ";
    const std::vector<Record> records = generated(name, keys, {4500, 4, 4});
    EXPECT_EQ(records.size(), 3000);
    EXPECT_EQ(mean_of(records,
                      [](const Record& record) {
                        return record.sectors > 0 && record.end_sector() <= 4500;
                      }),
              1)
        << name;
    EXPECT_EQ(records, generated(name, keys, {4500, 4, 4}));
    EXPECT_EQ(records == generated(name, keys + "run.seed=2", {4500, 4, 4}),
              name == "read" || name == "write")
        << name;
  }
}

TEST(Workloads, SizesSkewsAndArrivalsFollowTheirKeys) {
  EXPECT_THAT(mean_of(generated("randread", "workload.size_mix=4KiB/70:64KiB/30"),
                      [](const Record& r) { return r.sectors == 128; }),
              within(0.03, 0.3));
  EXPECT_THAT(
      mean_of(generated("randread",
                        "workload.skew=hot-cold workload.hot_space=0.1 workload.hot_requests=0.7"),
              [](const Record& r) { return r.first_sector < big_drive.sectors / 10; }),
      within(0.02, 0.7));
  for (const double theta : {0.6, 1.0, 1.5}) {
    std::map<std::uint64_t, double, std::less<>> visits;
    for (const Record& record :
         generated("randread", "workload.skew=zipf workload.span=200KiB workload.zipf_theta=" +
                                   std::to_string(theta)))
      ++visits[record.first_sector];
    std::multiset<double, std::greater<>> counts;
    for (const auto& [sector, count] : visits) counts.insert(count);
    double harmonic = 0;
    for (int rank = 1; rank <= 50; ++rank) harmonic += std::pow(rank, -theta);
    EXPECT_THAT(*counts.begin(), within(0.05, 40000 / harmonic));
    EXPECT_THAT(*std::next(counts.begin(), 2),
                within(0.07, 40000 / harmonic * std::pow(3, -theta)));
  }
  const std::vector<Record> poisson =
      generated("read", "workload.interval=2ms workload.arrivals=poisson");
  EXPECT_THAT(seconds(poisson.back().time), within(0.02, 80));
  Time last{};
  EXPECT_THAT(
      mean_of(poisson, [&](const Record& r) { return r.time - std::exchange(last, r.time) > 2ms; }),
      within(0.03, std::exp(-1)));
}

// Table I of the FAB paper. A copy and a deletion both end with the free count in sector 1.
TEST(Workloads, FatFilesHaveTheirSizesAndMetadata) {
  for (const auto& [name, mebibytes] : {std::pair("camera", 1.0), {"mp3", 4.5}, {"movie", 22.5}}) {
    constexpr std::uint64_t fat = 257;
    std::map<std::string, double> sums;
    double file = 0;
    for (const Record& record : generated(name, "workload.requests=100000")) {
      if (record.first_sector == 1) {
        ++sums[std::exchange(file, 0) > 0 ? "files" : "deletions"];
      } else if (record.first_sector < 32 + 2 * fat) {
        sums[record.first_sector < 32 + fat ? "first FAT" : "second FAT"] +=
            static_cast<double>(record.sectors);
      } else if (record.first_sector >= 640) {
        sums["data"] += file = static_cast<double>(record.sectors);
      }
    }
    EXPECT_THAT(sums["data"] / sums["files"] / 2048, within(0.04, mebibytes)) << name;
    EXPECT_THAT(sums["second FAT"], within(0.01, sums["first FAT"]));
    // What is left fills between half and three quarters of the 1 GiB.
    EXPECT_THAT((sums["files"] - sums["deletions"]) * mebibytes, testing::DoubleNear(640, 170))
        << name;
  }
}

// Tables 4.1 and 4.3 of the HBM thesis.
TEST(Workloads, SynthgenHasThePapersFigures) {
  const traces::Statistics found = statistics_of("synthgen");
  EXPECT_THAT(ratio(found.reads.requests, 200000), within(0.03, 0.3));
  EXPECT_THAT(ratio(found.reads.sequential + found.writes.sequential, 200000), within(0.01, 0.8));
  EXPECT_THAT(ratio(found.reads.sectors + found.writes.sectors, 200000) / 2, within(0.03, 20.32));
  EXPECT_THAT(seconds(found.duration) / 200000, within(0.01, 0.05222));
}

TEST(Workloads, RangesReadEachPageOnceRangeByRange) {
  const std::vector<Record> records =
      generated("ranges", "workload.range_size=1MiB workload.request_size=16KiB");
  std::set<std::uint64_t> seen;
  for (const Record& record : records) {
    ASSERT_EQ(record.first_sector / 2048, seen.size() / 512);
    for (std::uint64_t page = record.first_sector / 4; page < record.end_sector() / 4; ++page)
      ASSERT_TRUE(seen.insert(page).second);
  }
  EXPECT_THAT(mean_of(records, [](const Record& r) { return r.sectors / 4; }), within(0.02, 4.5));
  EXPECT_EQ(records.back().time, 39999ms);
}

// Table V of the adaptive partitioning paper, table 5 of CO-OP's, table 4.1 of HBM's and table I of
// S-FTL's.
TEST(Workloads, MixesHaveTheirTablesSharesAndSizes) {
  const std::map<std::string, std::array<double, 3>> tables{
      {"oltp", {47.4, 2.3, 3.6}},           {"tpcc", {81.4, 2.2, 2.1}},
      {"desktop", {23.7, 20, 13.4}},        {"sysmark", {33, 13.6, 20}},
      {"multimedia", {43.6, 10.1, 19.6}},   {"web", {24.5, 7.8, 9.2}},
      {"tpcc-writes", {1.4, 20.6, 9.5}},    {"server", {35.5, 7.4, 8.3}},
      {"oltp-reads", {82, 3.89, 3.89}},     {"file-server", {67, 9.81, 9.81}},
      {"mail-server", {28, 12.01, 12.01}},  {"web-server", {1, 8.14, 8.14}},
      {"oltp-writes", {23.16, 9.85, 9.85}}, {"sftl-msr", {18.45, 9.31, 9.31}},
      {"sftl-cello", {57.34, 9.87, 9.87}}};
  for (const auto& [name, row] : tables) {
    const traces::Statistics found = statistics_of(name);
    EXPECT_NEAR(ratio(found.reads.requests, 2000), row[0], 0.4) << name;
    EXPECT_THAT(ratio(found.reads.sectors, found.reads.requests) / 2, within(0.06, row[1])) << name;
    EXPECT_THAT(ratio(found.writes.sectors, found.writes.requests) / 2, within(0.02, row[2]))
        << name;
  }
  EXPECT_THAT(ratio(statistics_of("websearch").reads.sequential, 2000), within(0.04, 6.47));
  EXPECT_THAT(
      static_cast<double>(statistics_of("sysmark").working_set.sectors(false, true)) / 0x1p21,
      testing::AllOf(testing::Gt(0.18), testing::Lt(0.25)));
}

TEST(Workloads, MixesHaveTheirTablesSequentialShares) {
  const std::map<std::string, std::array<double, 2>> tables{
      {"oltp-reads", {0.6, 0.6}}, {"file-server", {6.1, 6.1}},  {"mail-server", {10.5, 10.5}},
      {"web-server", {0.2, 0.2}}, {"oltp-writes", {0.71, 0.4}}, {"sftl-msr", {13.86, 2.6}},
      {"sftl-cello", {2.6, 0.92}}};
  for (const auto& [name, row] : tables) {
    const traces::Statistics found = statistics_of(name);
    EXPECT_NEAR(100 * ratio(found.reads.sequential, found.reads.requests), row[0], 0.4) << name;
    EXPECT_NEAR(100 * ratio(found.writes.sequential, found.writes.requests), row[1], 0.4) << name;
  }
}

struct PaperRow {
  std::string name;
  double read_percent;
  /// Of reads, then of writes.
  std::array<double, 2> kibibytes;
  std::array<double, 2> working_gibibytes;
};

class PaperWorkload : public testing::TestWithParam<PaperRow> {};

// Table V of the adaptive partitioning paper, and table 5 of CO-OP's.
INSTANTIATE_TEST_SUITE_P(
    Tables, PaperWorkload,
    testing::Values(PaperRow{"partition-sysmark", 33, {13.6, 20}, {0.11, 0.24}},
                    PaperRow{"partition-pc", 23.7, {20, 13.4}, {5.82, 8.45}},
                    PaperRow{"partition-financial", 47.4, {2.3, 3.6}, {0.45, 0.5}},
                    PaperRow{"partition-tpcc", 81.4, {2.2, 2.1}, {8.04, 4.45}},
                    PaperRow{"coop-pic", 0, {0, 55.8}, {0, 1.69}},
                    PaperRow{"coop-mp3", 0, {0, 63.1}, {0, 1.89}},
                    PaperRow{"coop-multi", 43.6, {10.1, 19.6}, {15.4, 6.8}},
                    PaperRow{"coop-web", 24.5, {7.8, 9.2}, {6.5, 5.2}},
                    PaperRow{"coop-tpcc", 1.4, {20.6, 9.5}, {0.1, 1.2}},
                    PaperRow{"coop-server", 35.5, {7.4, 8.3}, {1.9, 1.6}}),
    [](const auto& row) { return std::to_string(row.index); });

TEST_P(PaperWorkload, HasEveryStatisticOfItsRow) {
  const PaperRow& row = GetParam();
  SCOPED_TRACE(row.name);
  const traces::Statistics found(
      *open_workload(row.name, make_config("slc-1ch", ""), {std::uint64_t{1} << 27, 256, 4})
           .source);
  EXPECT_NEAR(100 * ratio(found.reads.requests, found.reads.requests + found.writes.requests),
              row.read_percent, 0.3);
  for (const std::size_t side : {0, 1}) {
    const traces::Statistics::Tally& tally = side == 0 ? found.reads : found.writes;
    if (row.kibibytes.at(side) == 0) continue;
    EXPECT_THAT(ratio(tally.sectors, 2 * tally.requests), within(0.03, row.kibibytes.at(side)));
    EXPECT_THAT(ratio(found.working_set.sectors(side == 0, side == 1), 1U << 21U),
                within(0.03, row.working_gibibytes.at(side)));
  }
}

}  // namespace
}  // namespace ssdcosim::test
