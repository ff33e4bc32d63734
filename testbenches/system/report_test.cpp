#include <ssdcosim/platforms/results/json.h>
#include <ssdcosim/testbenches/support/checks.h>

#include <fmt/format.h>

#include <numeric>
#include <unistd.h>

namespace ssdcosim::test {
namespace {

class Report : public testing::Test {
 protected:
  /// Opens the page in Chromium and runs the script, whose `found` comes back. Any console message
  /// is a failure.
  Metrics probe(const std::string& page, const std::string& script) const {
    folder.write("probe.html", read_file(folder.path(page)) + R"(<script>
      const found = {};
      const drawn = (id, set = 0) => Chart.getChart(id).data.datasets[set].data.map((point) => point?.y ?? point);
      const choose = (id, text) => {
        const select = document.getElementById(id);
        select.selectedIndex = [...select.options].findIndex((option) => option.text === text);
        select.dispatchEvent(new Event("change"));
      };
      )" + script + R"(
      document.title = JSON.stringify(found);</script>)");
    const Outcome outcome = shell(
        folder, fmt::format("chromium --headless {} --disable-gpu --disable-quic --no-first-run "
                            "--disable-background-networking "
                            "--disable-component-update --disable-sync --user-data-dir=profile "
                            "--enable-logging=stderr --dump-dom \"file://$PWD/probe.html\"",
                            geteuid() == 0 ? "--no-sandbox" : ""));
    EXPECT_THAT(outcome.err, testing::Not(HasSubstr("CONSOLE")));
    const std::size_t start = outcome.out.find("<title>") + 7;
    return from_json(outcome.out.substr(start, outcome.out.find("</title>") - start));
  }
  static const Metrics::Series& series(const Metrics& metrics, const std::string& path) {
    return std::get<Metrics::Series>(*metrics.find(path));
  }

  TemporaryFolder folder;
  const std::string hostile = "<img src=x onerror=console.error(1)><!--";
};

TEST_F(Report, OfARunDrawsItsResult) {
  shell(folder,
        fmt::format("ssdcosim trace generate oltp --set workload.requests=3000 --out '{0}'; "
                    "ssdcosim run --platform mlc-4ch --trace '{0}' --json r.json --report r.html",
                    hostile));
  const Metrics result = read_result(folder.path("r.json"));
  const Metrics found = probe("r.html", R"(
      for (const id of ["latency", "mb_per_s", "dies", "wear", "components", "causes"]) found[id] = drawn(id);
      found.array = drawn("breakdown", 7)[0];
      found.tail = drawn("tail", 7)[0];
      found.images = document.images.length;
      found.heading = document.querySelector("h1").textContent.length;)");
  EXPECT_EQ(series(found, "latency"), series(result, "latency.distribution.us"));
  EXPECT_EQ(found.number("tail"), result.number("latency.read.tail.breakdown.array_us"));
  EXPECT_EQ(series(found, "mb_per_s"), series(result, "over_time.mb_per_s"));
  EXPECT_EQ(series(found, "dies"), series(result, "utilisation.dies.each"));
  EXPECT_EQ(series(found, "wear"), series(result, "wear.erase_count.blocks"));
  EXPECT_EQ(series(found, "components").at(2), result.number("energy.by_component.dram_uj"));
  EXPECT_EQ(series(found, "causes").at(0), result.number("flash.by_cause.host.reads"));
  EXPECT_EQ(found.number("array"), result.number("latency.read.breakdown.array_us"));
  EXPECT_EQ(found.number("images"), 0);
  EXPECT_EQ(found.number("heading"), (hostile + " (synthetic)").size());
}

TEST_F(Report, OfAFunctionalRunAndOfASinglePointOpenCleanly) {
  const std::string flags =
      "--platform slc-1ch --workload write --set workload.requests=9 --mode functional ";
  shell(folder, "ssdcosim run " + flags + "--report r.html; ssdcosim sweep " + flags + "--out out");
  EXPECT_EQ(probe("r.html", "found.charts = Object.keys(Chart.instances).length;").number("charts"),
            8);
  EXPECT_EQ(
      probe("out/report.html", R"(found.marks = drawn("comparison").length;)").number("marks"), 1);
}

TEST_F(Report, OfASweepFollowsItsControls) {
  folder.write("s.toml",
               fmt::format("title = '</script>{}'\nplatform = 'slc-1ch'\nworkload = 'oltp'\nmode = "
                           "'functional'\nftl = 'bast'\nset.workload.requests = 20000\n"
                           "vary.buffer = ['lru', 'bplru']\nvary.'buffer.size' = ['1MiB', "
                           "'4MiB']\nvary.ftl.log_blocks = [8, 64]\n",
                           hostile));
  shell(folder, "ssdcosim sweep s.toml --out out");
  const std::vector<CsvRow> rows = csv_rows(folder.path("out/results.csv"));
  ASSERT_EQ(rows.size(), 8);
  const auto erases = [&](std::size_t row) {
    return read_result(folder.path("out/" + rows[row].at("file"))).number("flash.erases");
  };
  const Metrics found = probe("out/report.html", R"(
      choose("metric", "erases");
      found.lru = drawn("comparison");
      choose("held2", "64");
      choose("baseline", "lru");
      found.relative = drawn("comparison", 1);
      choose("baseline", "nothing");
      choose("axis", "buffer.policy");
      choose("series", "ftl.log_blocks");
      found.swapped = drawn("comparison");
      choose("paretoX", "DRAM");
      choose("paretoY", "erases");
      choose("paretoAll", "all");
      found.front = drawn("pareto");
      const header = () => [...document.querySelectorAll("th button")].find((button) => button.textContent === "erases");
      header().click();
      header().click();
      const column = header().parentElement.cellIndex;
      found.sorted = [...document.querySelector("tbody").rows].map((row) => +row.cells[column].textContent.replace(",", ""));
      found.images = document.images.length;)");
  EXPECT_THAT(series(found, "lru"), testing::ElementsAre(erases(0), erases(2)));
  EXPECT_THAT(series(found, "relative"),
              testing::ElementsAre(erases(5) / erases(1), erases(7) / erases(3)));
  EXPECT_THAT(series(found, "swapped"), testing::ElementsAre(erases(0), erases(4)));
  std::vector<double> all;
  std::vector<double> undominated;
  const auto dram = [&](std::size_t row) { return std::stod(rows[row].at("dram.bytes")); };
  for (std::size_t row = 0; row < rows.size(); ++row) {
    all.push_back(erases(row));
    bool is_beaten = false;
    for (std::size_t other = 0; other < rows.size(); ++other)
      is_beaten |= dram(other) <= dram(row) && erases(other) <= erases(row) &&
                   dram(other) + erases(other) < dram(row) + erases(row);
    if (!is_beaten) undominated.push_back(erases(row));
  }
  EXPECT_THAT(series(found, "front"), testing::UnorderedElementsAreArray(undominated));
  std::sort(all.rbegin(), all.rend());
  EXPECT_EQ(series(found, "sorted"), all);
  EXPECT_EQ(found.number("images"), 0);
}

TEST_F(Report, OfAStudyOpensOnItsFigures) {
  folder.write("s.toml", fmt::format(R"(
      platform = "slc-1ch"
      mode = "functional"
      ftl = "bast"
      set.workload.requests = 5000
      vary = {{ workload = ["oltp", "web"], buffer = ["lru", "fab"], "buffer.size" = ["64KiB", "1MiB"] }}
      [[figures]]
      name = "{}"
      metric = "flash.erases"
      axis = "buffer.size"
      series = "buffer"
      baseline = "lru"
      [[figures]]
      name = "Two"
      metric = ["flash.reads", "flash.programs"]
      axis = "buffer.size"
      scale = "of-largest"
      only = {{ workload = "web", buffer = "fab" }}
      [[figures]]
      name = "Lengths"
      metric = "ftl.write_lengths.calls"
      against = "ftl.write_lengths.pages"
      series = "buffer"
      scale = "cumulative"
      only = {{ workload = "web", "buffer.size" = "1MiB" }})",
                                     hostile));
  EXPECT_EQ(shell(folder, "ssdcosim sweep s.toml --out out").err, "");
  const std::vector<CsvRow> rows = csv_rows(folder.path("out/results.csv"));
  const auto cell = [&](std::size_t row, const char* path) {
    return std::stod(rows.at(row).at(path));
  };
  const std::string script = R"(
      found.titles = [...document.querySelectorAll(".figures h2")].map((title) => title.textContent).join("|");
      found.images = document.images.length;)";
  const Metrics found = probe("out/report.html", script + R"(
      found.first = document.querySelector("canvas").id;
      found.relative = drawn("figure0-1", 1);
      found.programs = drawn("figure1-0", 1);
      found.lengths = drawn("figure2-0", 1);)");
  EXPECT_EQ(std::get<std::string>(*found.find("first")), "figure0-0");
  EXPECT_THAT(std::get<std::string>(*found.find("titles")),
              testing::EndsWith(" (web)|Two (web, fab)|Lengths (web, 1MiB)"));
  EXPECT_EQ(found.number("images"), 0);
  EXPECT_THAT(series(found, "relative"),
              testing::ElementsAre(cell(6, "flash.erases") / cell(4, "flash.erases"),
                                   cell(7, "flash.erases") / cell(5, "flash.erases")));
  EXPECT_THAT(series(found, "programs"),
              testing::ElementsAre(1, cell(7, "flash.programs") / cell(6, "flash.programs")));
  const Metrics result = read_result(folder.path("out/" + rows.at(7).at("file")));
  const Metrics::Series& calls = series(result, "ftl.write_lengths.calls");
  EXPECT_EQ(series(found, "lengths").front(),
            calls.front() / std::accumulate(calls.begin(), calls.end(), 0.0));
  EXPECT_EQ(series(found, "lengths").back(), 1);

  // Flags take away axes that the figures name.
  shell(folder, "ssdcosim sweep s.toml --vary workload=server --set buffer.size=1MiB --out other");
  EXPECT_THAT(std::get<std::string>(*probe("other/report.html", script).find("titles")),
              testing::EndsWith(" (server)|Two (fab, server)|Lengths (server)"));
}

TEST_F(Report, AFigureThatCannotBeDrawnIsNamedByItsLine) {
  const auto sweep = [&](const std::string& figure) {
    folder.write("s.toml",
                 "platform = 'slc-1ch'\nworkload = 'write'\nset.workload.requests = 9\n"
                 "vary.buffer = ['lru', 'fab']\nfigures = [{ name = 'A', " +
                     figure + " }]\n");
    return shell(folder, "ssdcosim sweep s.toml --out out");
  };
  for (const auto& [figure, mend] : std::map<std::string, std::string>{
           {"axis = 'buffer'", "needs a name, a metric"},
           {"metric = 'host.iops', axis = 'ftl'", "are: buffer.policy"},
           {"metric = 'host.iops', axis = 'buffer', only.buffer = 'hbm'", "use one of lru, fab"},
           {"metric = 'host.iops', axis = 'buffer', baseline = 'lru'", "give series"},
           {"metric = 'host.iops', axis = 'buffer', colour = 'red'", "it takes name"}}) {
    const Outcome outcome = sweep(figure);
    EXPECT_EQ(outcome.status, 2) << figure;
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("s.toml:5"), HasSubstr(mend)));
  }
  EXPECT_THAT(sweep("metric = 'host.iopz', axis = 'buffer'").err,
              AllOf(HasSubstr("s.toml:5"), HasSubstr("no result has")));
}

TEST_F(Report, OfASweepOpensOnWhatDiffersAndKeepsAReadOnlyDriveOffTheFront) {
  const std::string flags =
      "ssdcosim sweep --platform slc-1ch --buffer none --workload randwrite --set "
      "workload.requests=2000 ";
  shell(folder,
        flags + "--set workload.interval=5ms --vary flash.t_program=200us,400us --out timed; " +
            flags + "--set faults.reserve_blocks=2 --vary faults.program_rate=0,0.5 --out worn");
  EXPECT_EQ(std::get<std::string>(
                *probe("timed/report.html", "found.metric = view.metric;").find("metric")),
            "latency.mean_us");
  const std::vector<CsvRow> rows = csv_rows(folder.path("worn/results.csv"));
  EXPECT_THAT(rows.at(1).at("status"), testing::StartsWith("read-only"));
  const Metrics found = probe("worn/report.html", R"(
      found.front = drawn("pareto");
      found.warning = document.querySelector(".warning").textContent;)");
  EXPECT_THAT(series(found, "front"),
              testing::ElementsAre(std::stod(rows.at(0).at("energy.total_uj"))));
  EXPECT_THAT(std::get<std::string>(*found.find("warning")), HasSubstr("Read-only"));
}

}  // namespace
}  // namespace ssdcosim::test
