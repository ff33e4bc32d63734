#include <ssdcosim/platforms/results/json.h>
#include <ssdcosim/testbenches/support/checks.h>

#include <boost/json.hpp>

namespace ssdcosim::test {
namespace {

class Recording : public testing::Test {
 protected:
  Metrics run(const std::string& flags) const {
    const Outcome outcome = shell(folder, "ssdcosim run --json - " + flags);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return from_json(outcome.out);
  }
  std::string one_read() const {
    folder.write("one", "0.0 0 0 4 1\n");
    return "--platform slc-1ch --buffer none --trace one ";
  }

  TemporaryFolder folder;
  const std::string busy =
      "--platform mlc-4ch --workload randrw --set workload.requests=3000 --set "
      "flash.blocks_per_plane=12 "
      "--set flash.pages_per_block=8 --set ftl.spare_ratio=0.4 --set buffer.size=1MiB --set "
      "controller.suspend=both ";
};

TEST_F(Recording, EachRequestsPartsSumToItsLatency) {
  const Metrics result = run(busy + "--requests-csv requests.csv");
  const std::vector<CsvRow> rows = csv_rows(folder.path("requests.csv"));
  ASSERT_EQ(rows.size(), 3000);
  for (const CsvRow& row : rows) {
    double sum = 0;
    for (const std::string_view name : part_names.values) {
      const double part = std::stod(row.at(std::string(name) + "_us"));
      ASSERT_GE(part, 0);
      sum += part;
    }
    ASSERT_NEAR(sum, std::stod(row.at("latency_us")), 1e-6) << row.at("request");
    ASSERT_LE(std::stod(row.at("behind_collection_us")), sum);
  }
  EXPECT_GT(result.number("latency.breakdown.behind_collection_us"), 0);
}

TEST_F(Recording, OperationsAndPowerOverTimeAddUpToTheResult) {
  const Metrics result = run(busy + "--operations-csv operations.csv");
  std::map<std::string, double> sums;
  for (const CsvRow& row : csv_rows(folder.path("operations.csv"))) {
    ++sums["flash." + row.at("operation") + "s"];
    sums["energy.by_cause." + row.at("cause") + "_uj"] += std::stod(row.at("energy_uj"));
  }
  const auto& ends = std::get<Metrics::Series>(*result.find("over_time.end_us"));
  const auto& power = std::get<Metrics::Series>(*result.find("over_time.power_mw"));
  for (std::size_t i = 0; i < ends.size(); ++i)
    sums["energy.total_uj"] += power[i] * (ends[i] - (i > 0 ? ends[i - 1] : 0)) / 1e3;
  EXPECT_EQ(sums.size(), 7);
  for (const auto& [path, sum] : sums) EXPECT_THAT(result.number(path), within(1e-6, sum)) << path;
}

TEST_F(Recording, AWindowLimitsTheRowsAndRecordingChangesNoResult) {
  const Metrics result =
      run(busy + "--requests-csv r.csv --vcd w.vcd --perfetto p.json --window 50ms:60ms");
  EXPECT_EQ(result.entries(), run(busy).entries());
  const std::vector<CsvRow> rows = csv_rows(folder.path("r.csv"));
  EXPECT_GT(rows.size(), 10);
  for (const CsvRow& row : rows)
    EXPECT_TRUE(std::stod(row.at("done_us")) >= 50e3 && std::stod(row.at("arrival_us")) <= 60e3);
  EXPECT_EQ(shell(folder, "vcd2fst w.vcd w.fst && fst2vcd w.fst | grep '^#' | sed -n '1p;$p'").out,
            "#50000000000\n#60000000000\n");
}

TEST_F(Recording, GtkwaveSeesADieBusyForItsReadTime) {
  run(one_read() + "--vcd one.vcd");
  const Outcome changes = shell(folder, R"(vcd2fst one.vcd one.fst && fst2vcd one.fst |
      awk '$5 == "die0_ready" { id = $4 } /^#/ { now = substr($0, 2) } $0 == "0" id { fell = now } $0 == "1" id && fell { print now - fell }')");
  EXPECT_EQ(changes.out, "20000000\n") << changes.err;
}

TEST_F(Recording, TheTimelineHasTheReadsSlices) {
  run(one_read() + "--perfetto one.json");
  const boost::json::value timeline = boost::json::parse(read_file(folder.path("one.json")));
  std::map<std::string, double> lengths;
  for (const boost::json::value& event : timeline.at("traceEvents").as_array()) {
    if (event.at("ph") == "X")
      lengths[event.at("name").as_string().c_str()] = event.at("dur").as_double();
  }
  EXPECT_EQ(lengths.at("00h address 30h"), 0.195);
  EXPECT_EQ(lengths.at("busy after 30h"), 20);
  EXPECT_EQ(lengths.at("data out"), 52.94);
}

TEST_F(Recording, SlicesDoNotOverlapOnceRoundedToNanoseconds) {
  run("--platform mlc-4ch --workload randrw --set workload.requests=300 --perfetto p.json");
  const boost::json::value timeline = boost::json::parse(read_file(folder.path("p.json")));
  std::map<std::int64_t, std::int64_t> ends;
  for (const boost::json::value& event : timeline.at("traceEvents").as_array()) {
    if (event.at("ph") != "X") continue;
    const std::int64_t start = std::llround(event.at("ts").as_double() * 1e3);
    std::int64_t& end = ends[event.at("tid").as_int64()];
    ASSERT_GE(start, end);
    end = start + std::llround(event.at("dur").as_double() * 1e3);
  }
  EXPECT_GT(ends.size(), 20);
}

TEST_F(Recording, QueuesHaveTheirOwnInputKeysAndResults) {
  const Metrics result =
      run("--platform tlc-8ch --workload randread --workload write --set workload.requests=900 "
          "--set queue2.workload.requests=300 --set queue1.host.queue_depth=3 --verify");
  EXPECT_EQ(result.number("queues.1.host.reads"), 900);
  EXPECT_EQ(result.number("queues.2.host.writes"), 300);
  EXPECT_EQ(result.number("host.requests"), 1200);
  EXPECT_THAT(result.number("queues.1.host.iops") * result.number("queues.1.latency.mean_us") / 1e6,
              within(0.01, 3));
  const std::string twice =
      "--platform tlc-8ch --workload write --workload write --set workload.request_size=16KiB "
      "--set workload.requests=100 ";
  EXPECT_EQ(run(twice).number("buffer.write_hits"), 0);
  EXPECT_EQ(run(twice + "--set host.shared_addresses=true").number("buffer.write_hits"), 100);
}

}  // namespace
}  // namespace ssdcosim::test
