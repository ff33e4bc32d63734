#include <ssdcosim/platforms/config/embedded.h>
#include <ssdcosim/platforms/results/json.h>
#include <ssdcosim/platforms/sweep/plan.h>
#include <ssdcosim/testbenches/support/checks.h>

#include <fmt/format.h>

namespace ssdcosim::test {
namespace {

class Sweep : public testing::Test {
 protected:
  Outcome sweep(const std::string& flags, const std::string& before = "") const {
    return shell(folder, before + " ssdcosim sweep " + flags);
  }
  std::vector<CsvRow> rows(const std::string& file = "out/results.csv") const {
    return csv_rows(folder.path(file));
  }

  TemporaryFolder folder;
  const std::string small = "--platform slc-1ch --set workload.requests=2000 --out out ";
  const std::string grid = small + "--workload oltp --vary buffer=lru,coop --vary ftl=page,bast ";
};

TEST_F(Sweep, EachPointIsTheRunThatItsRowSaysAndBadPairsAreLeftOut) {
  const Outcome outcome = sweep(grid);
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("cannot combine: coop on page"));
  ASSERT_EQ(rows().size(), 3);
  for (const CsvRow& row : rows()) {
    const std::string run = fmt::format(
        "ssdcosim run --platform slc-1ch --set workload.requests=2000 --workload oltp --buffer {} "
        "--ftl {} --json one.json",
        row.at("buffer.policy"), row.at("ftl.scheme"));
    EXPECT_EQ(
        shell(folder, run + " && ssdcosim compare --tolerance 0 one.json out/" + row.at("file"))
            .status,
        0);
    EXPECT_EQ(std::stod(row.at("latency.mean_us")),
              read_result(folder.path("one.json")).number("latency.mean_us"));
  }
}

TEST_F(Sweep, ClearsAwayItsOwnDraftsAndNoOthers) {
  shell(folder,
        "mkdir out; touch out/.a=1.json.77.part out/.results.csv.77.part out/.live.csv.77.part");
  EXPECT_EQ(sweep(grid).status, 0);
  EXPECT_EQ(shell(folder, "ls out/.*.part").out, "out/.live.csv.77.part\n");
}

TEST_F(Sweep, AStudyCanRepeatSomePointsAndFlagsCanShortenItsCases) {
  folder.write("s.toml", R"(
      platform = "slc-1ch"
      workload = "oltp"
      seeds = 3
      cases.drive = [{ name = "a", "workload.requests" = 999999999 }, { name = "b", buffer = "fab" }]
      repeat = [{ drive = "b" }])");
  EXPECT_EQ(sweep("s.toml --set workload.requests=9 --out out").status, 0);
  EXPECT_EQ(rows().size(), 1 + 3);
  EXPECT_EQ(sweep("s.toml --set workload.requests=9 --seeds 2 --out out").status, 0);
  EXPECT_EQ(rows().size(), 2 + 2);
}

TEST_F(Sweep, AStudyIsNoPlatform) {
  const Outcome outcome = shell(
      folder, "ssdcosim list fab > fab.toml; ssdcosim run --platform fab.toml --workload web");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, AllOf(testing::ContainsRegex("fab.toml:[0-9]+: .title"),
                                 HasSubstr("ssdcosim sweep FILE")));
}

TEST_F(Sweep, TwoAxesCannotSetOneKey) {
  folder.write("both.toml", R"(platform = "slc-1ch"
workload = "web"
vary.ftl = ["page", "dftl"]
cases.drive = [{ name = "hybrid", ftl = "fast" }]
)");
  const Outcome outcome = sweep("both.toml --out out");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("ftl.scheme is set by both"));
}

TEST_F(Sweep, OneBadPointStopsItBeforeItStarts) {
  const Outcome outcome = sweep(grid + "--vary buffer.size=1MiB,512B");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("buffer.size=512B: buffer.size = 512B (--vary)"));
  EXPECT_EQ(shell(folder, "ls").out, "");
  EXPECT_EQ(sweep(grid + "--vary buffer.size=1MiB,512B --exclude buffer.size=0.5KiB").status, 0);
  EXPECT_THAT(sweep(grid + "--vary bufer.size=1MiB").err, HasSubstr("did you mean buffer.size?"));
  EXPECT_THAT(sweep(grid + "--buffer fab").err, HasSubstr("both set and varied"));
  EXPECT_THAT(sweep(small + "--workload oltp --vary buffer=lru, fab").err,
              HasSubstr("ends in a comma"));
  EXPECT_THAT(sweep("sftl-cache --vary ftl=page --out out").err,
              HasSubstr("set by the cases of scheme"));
}

TEST_F(Sweep, OnlyWhatIsMissingOrChangedRunsAgain) {
  folder.write("a", "0 0 0 8 0\n");
  folder.write("b", "0 0 8 8 0\n");
  const std::string flags = small + "--vary trace=a,b --vary buffer=lru,none ";
  EXPECT_THAT(sweep(flags).out, HasSubstr("4 run, 0 up to date"));
  EXPECT_THAT(sweep(flags, "touch a;").out, HasSubstr("0 run, 4 up to date"));
  EXPECT_THAT(sweep(flags, "echo 1 0 0 8 1 >>a; truncate -s 99 out/trace=b,*=lru.json;").out,
              HasSubstr("3 run, 1 up to date"));
  EXPECT_THAT(sweep(flags + "--vary ftl=page,dftl").out, HasSubstr("4 run, 4 up to date"));
  EXPECT_THAT(sweep(flags + "--set flash.t_read=21us").out, HasSubstr("4 run, 0 up to date"));
}

TEST_F(Sweep, AnotherSweepKeepsTheEarlierOnesResults) {
  sweep(grid);
  const std::string table = read_file(folder.path("out/results.csv"));
  const std::string name = rows().at(0).at("file");
  const std::string result = read_file(folder.path("out/" + name));
  EXPECT_THAT(sweep(grid + "--set flash.t_read=21us").err, HasSubstr("kept in out/earlier/1"));
  EXPECT_EQ(read_file(folder.path("out/earlier/1/results.csv")), table);
  EXPECT_EQ(read_file(folder.path("out/earlier/1/" + name)), result);
  EXPECT_THAT(sweep(grid).out, HasSubstr("0 run, 3 up to date"));
}

TEST_F(Sweep, CompareDoesNotTakeLeftoversForNewResults) {
  const std::string flags = small + "--workload oltp --vary buffer=lru";
  sweep(flags + ",fab && cp -r out golden");
  sweep(flags);
  const Outcome outcome = shell(folder, "ssdcosim compare golden out");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, HasSubstr("fab.json: it has a golden, and no new result"));
  shell(folder, "ssdcosim compare golden out --accept");
  EXPECT_EQ(rows("golden/results.csv"), rows());
}

TEST_F(Sweep, AFailedPointIsNeverAccepted) {
  sweep(small + "--workload oltp --set run.monitors=true --vary bus.t_whr=80ns,10ns --buffer none");
  const Outcome outcome = shell(folder, "ssdcosim compare golden out --accept");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, HasSubstr("10ns.json: its run failed"));
  EXPECT_EQ(shell(folder, "ls").out, "out\n");
}

TEST_F(Sweep, AValueWithASlashKeepsItsNameAndFindsAGoldenWhoseNameWasCut) {
  sweep(small + "--workload oltp --vary bus.transfer_rate=20MT/s");
  const std::string name = rows().at(0).at("file");
  EXPECT_THAT(name, testing::StartsWith("bus.transfer_rate=20MT_s-"));
  folder.write("golden/bus.transfer_rate=s" + name.substr(name.find('-')),
               read_file(folder.path("out/" + name)));
  EXPECT_EQ(shell(folder, "ssdcosim compare golden out").status, 0);
}

TEST_F(Sweep, AKilledOneResumesWithWhatItHadFinished) {
  const std::string flags =
      "--platform slc-1ch --workload randrw --set workload.requests=40000 --seeds 12 --jobs 1 "
      "--out ";
  shell(folder, "ssdcosim sweep " + flags +
                    "out & until [ -e out/run.seed=2.json ]; do sleep 0.01; done; kill -9 $!; "
                    "wait; sleep 0.2");
  const int finished = std::stoi(shell(folder, "ls out/*.json | wc -l").out);
  ASSERT_LT(finished, 12);
  EXPECT_THAT(sweep(flags + "out").out,
              HasSubstr(fmt::format("{} run, {} up to date", 12 - finished, finished)));
  EXPECT_EQ(sweep(flags + "whole && diff -r out whole").status, 0);
}

TEST_F(Sweep, AFailedPointIsReportedAndTheRestGoOn) {
  // The erases of this many blocks take over 100 days, which shows only as the point runs.
  const Outcome outcome = sweep(
      "--platform slc-1ch --workload randwrite --mode functional --buffer none --ftl block --vary "
      "flash.t_program=1s,200us --set workload.requests=150000 --out out");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("flash.t_program=1s: the run passed 100 days"));
  EXPECT_THAT(rows().at(0).at("status"), testing::StartsWith("failed"));
  EXPECT_EQ(rows().at(1).at("status"), "ok");
}

TEST_F(Sweep, SeedsGiveAMeanAndStudentsInterval) {
  sweep(small + "--workload randrw --seeds 3");
  double sum = 0;
  double squares = 0;
  for (const CsvRow& row : rows()) {
    sum += std::stod(row.at("host.reads"));
    squares += std::pow(std::stod(row.at("host.reads")), 2);
  }
  const CsvRow summary = rows("out/summary.csv").at(0);
  EXPECT_THAT(std::stod(summary.at("host.reads")), within(1e-9, sum / 3));
  EXPECT_THAT(std::stod(summary.at("host.reads.ci95")),
              within(1e-4, 4.3027 * std::sqrt((squares - sum * sum / 3) / 2 / 3)));
}

TEST_F(Sweep, AStudyHasCasesExclusionsAndItsOwnFolder) {
  folder.write("in/t", "0 0 0 8 0\n");
  folder.write("in/study.toml", R"toml(platform = "slc-1ch"
mode = "functional"
[set]
workload.requests = 10
[vary]
trace = ["t"]
workload = ["read", "write"]
[[cases.drive]]
name = "=HYPERLINK(1),x"
flash.channels = 2
[[cases.drive]]
name = "one"
[[exclude]]
drive = "one"
workload = ["read", "write"]
)toml");
  EXPECT_THAT(sweep("in/study.toml --out out").out, HasSubstr("4 points"));
  EXPECT_EQ(rows().at(0).at("drive"), "'=HYPERLINK(1),x");
  EXPECT_EQ(
      read_result(folder.path("out/" + rows().at(0).at("file"))).number("config.flash.channels"),
      2);
  EXPECT_THAT(sweep("in/study.toml --trace in/t --out out").out, HasSubstr("2 points: 0 run"));
  folder.write("bad.toml", "platform = 'slc-1ch'\n[varry]\nftl = ['page']\n");
  EXPECT_THAT(sweep("bad.toml --out out").err,
              HasSubstr("bad.toml:3: a study has no \"varry.ftl\"; did you mean vary?"));
}

TEST(Studies, EveryShippedPointCanRun) {
  for (const EmbeddedFile& study : studies()) {
    const Plan plan(load_study(std::string(study.name)), {},
                    [](const std::string& notice) { ADD_FAILURE() << notice; });
    EXPECT_GT(plan.points.size(), 20) << study.name;
  }
}

TEST_F(Sweep, SlurmGivesTheSameResultsWithinItsArrayLimit) {
  const std::string flags =
      "--platform slc-1ch --set workload.requests=2000 --vary workload=oltp,web --vary "
      "buffer=lru,fab --seeds 2 --out ";
  const Outcome outcome =
      sweep(flags + "'a 100% \\$dir' --executor slurm --sbatch=--time=5",
            "SQUEUE_STATES=cd SQUEUE_NAMES=other SQUEUE_PARTITION=none " SSDCOSIM_SOURCE_DIR
            "/testbenches/support/with_slurm.sh");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, HasSubstr("8 points in 3 tasks"));
  EXPECT_EQ(sweep(flags + "local && diff -r -x slurm local a*").status, 0);
}

TEST_F(Sweep, SlurmsAnswerMustNameAJobAndItsClusterIsAsked) {
  const auto with_answer = [&](const std::string& answer, const std::string& flags) {
    folder.write("bin/scontrol", "#!/bin/sh\n");
    folder.write("bin/sbatch", "#!/bin/sh\necho '" + answer + "'\n");
    folder.write("bin/squeue", "#!/bin/sh\necho \"$@\" >asked\n");
    return sweep(small + "--workload oltp --executor slurm " + flags,
                 "chmod +x bin/*; PATH=$PWD/bin:$PATH");
  };
  EXPECT_THAT(with_answer("", "").err, HasSubstr("gave no job id"));
  EXPECT_EQ(with_answer("7", "--sbatch=--quiet").status, 2);
  with_answer("7;far", "");
  EXPECT_THAT(read_file(folder.path("asked")), HasSubstr("--clusters=far"));
}

}  // namespace
}  // namespace ssdcosim::test
