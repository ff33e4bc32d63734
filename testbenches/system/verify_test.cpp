#include <ssdcosim/firmware/ftl/page_mapped.h>
#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {
namespace {

/// Maps page 5 to wherever page `Instead` is or was.
template <std::uint32_t Instead, bool Stale>
class FaultyFtl final : public PageMappedFtl {
 public:
  explicit FaultyFtl(const FtlContext& context) : PageMappedFtl(context, context.volume.blocks()) {}
  static std::uint64_t blocks_needed(const Settings& /*settings*/, const FtlShape& shape) {
    return Region::blocks_needed(shape.logical_pages, shape.block_pages);
  }
  std::uint64_t table_bytes() const override { return 0; }
  Location locate(LogicalPage page) override {
    if (page.value != 5) return {record().get(page)};
    return {Stale ? VirtualPage(Instead) : record().get(LogicalPage(Instead))};
  }

 private:
  void remap(LogicalPage /*page*/, VirtualPage /*to*/) override {}
  void relocate(std::span<Region::Move> /*moves*/) override {}
};

template <class Faulty>
Metrics run_faulty(Mode mode, std::vector<traces::Record> records) {
  Simulation simulation{
      .keys = "buffer.policy=none ftl.scheme=faulty", .records = std::move(records), .mode = mode};
  simulation.schemes.ftls.push_back(describe_ftl<Faulty>("faulty", ""));
  return simulation.run();
}

TEST(Verify, CatchesAMappingToAnotherPage) {
  for (const Mode mode : {Mode::timed, Mode::functional}) {
    const Metrics result = run_faulty<FaultyFtl<6, false>>(mode, {read(0, 40)});
    EXPECT_EQ(result.number("verify.checked"), 40);
    EXPECT_EQ(result.number("verify.mismatches"), 4);
    EXPECT_EQ(std::get<std::string>(*result.find("verify.first_mismatch")),
              "sector 20 should hold version 0 of sector 20 but holds version 0 of sector 24");
  }
}

TEST(Verify, TheFinalReadBackCatchesAStaleMappingThatNoRequestReads) {
  const Metrics result = run_faulty<FaultyFtl<5, true>>(Mode::timed, {write(16, 12)});
  EXPECT_EQ(result.number("verify.read_back"), 12);
  EXPECT_EQ(result.number("verify.mismatches"), 4);
  EXPECT_EQ(result.number("flash.reads"), 0);
}

TEST(Verify, ChangesNoTiming) {
  Simulation simulation{
      .keys =
          "flash.channels=2 flash.blocks_per_plane=32 ftl.spare_ratio=0.2 buffer.size=64KiB "
          "workload.requests=5000",
      .input = {.workload = "randrw"}};
  const double with = simulation.run().number("latency.mean_us");
  simulation.verify = false;
  EXPECT_EQ(simulation.run().number("latency.mean_us"), with);
}

TEST(Replay, AnUnservedRequestIsAnErrorAndNotAResult) {
  const Config config = make_config("slc-1ch", "workload.requests=1");
  FirmwareAndMedia drive(config, built_in_schemes(), Payload::none);
  Replay replay(config, drive, {}, false);
  const Target target{1024, 256, 4};
  replay.add_queue(open_workload("read", config, target), config, target, Sector(0));
  for (Request request; replay.next(request);) replay.submit(request);
  EXPECT_THAT(error_of([&] { replay.check_outcome(); }),
              HasSubstr("1 of 1 submitted requests unserved"));
}

}  // namespace
}  // namespace ssdcosim::test
