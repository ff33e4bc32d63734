// The check after a power loss must be able to fail. Each scheme here is right until the power
// goes.
#include <ssdcosim/firmware/ftl/page_mapped.h>
#include <ssdcosim/firmware/recovery/survey.h>
#include <ssdcosim/platforms/check/conformance.h>
#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {
namespace {

enum class Planted { nothing, old_copy_wins, erases_first };

/// For blocks of one page. It erases a page's old block at the next write.
template <Planted Fault>
class OnePageFtl final : public Ftl {
 public:
  explicit OnePageFtl(const FtlContext& context) : Ftl(context), places_(shape().logical_pages) {}
  static std::uint64_t blocks_needed(const Settings& /*settings*/, const FtlShape& shape) {
    return shape.logical_pages + 2;
  }
  std::uint64_t table_bytes() const override { return 0; }
  void trim(LogicalPage /*page*/) override {}
  void adopt_fill() override { places_.start_as_identity(shape().logical_pages); }
  void recover_from(Survey& survey) override {
    for (LogicalPage page(0); page.value < shape().logical_pages; page = page + 1)
      places_.set(page, survey.place_of(page));
  }

 private:
  Location locate(LogicalPage page) override { return {places_.get(page)}; }
  void write_pages(std::span<const PageWrite> pages) override {
    for (const PageWrite& write : pages) {
      erase_old();
      old_ = places_.set(write.page, volume().page_of(volume().allocate(), 0));
      if (Fault == Planted::erases_first) erase_old();
      if (Fault == Planted::old_copy_wins) {
        volume().program(places_.get(write.page), write.frame, UnitLabel{write.page, 0},
                         Cause::host);
      } else {
        volume().program(places_.get(write.page), write.frame, write.page, Cause::host);
      }
    }
  }
  void erase_old() {
    if (old_.valid())
      volume().discard(volume().block_of(std::exchange(old_, {})), Cause::collection);
  }

  AddressMap<LogicalPage, VirtualPage> places_;
  VirtualPage old_;
};

/// A flush completes while its pages are still in the buffer.
class HastyPolicy final : public BufferPolicy {
 public:
  using BufferPolicy::BufferPolicy;
  void touch(const Touch& touch) override {
    if (touch.inserted) pages_.push_back(touch.page);
  }
  void evict() override { evict_page(pages_.front()); }
  void write_back(Pages /*pages*/) override {}

 private:
  void forget(BufferedPage& page) override { pages_.unlink(page); }

  PageList pages_;
};

class UnchangedFtl : public PageMappedFtl {
 public:
  explicit UnchangedFtl(const FtlContext& context)
      : PageMappedFtl(context, context.volume.blocks()) {}
  static std::uint64_t blocks_needed(const Settings& /*settings*/, const FtlShape& shape) {
    return Region::blocks_needed(shape.logical_pages, shape.block_pages);
  }
  std::uint64_t table_bytes() const override { return 0; }

 private:
  Location locate(LogicalPage page) override { return {record().get(page)}; }
  void remap(LogicalPage /*page*/, VirtualPage /*to*/) override {}
  void relocate(std::span<Region::Move> /*moves*/) override {}
};

class ForgetfulFtl final : public UnchangedFtl {
 public:
  using UnchangedFtl::UnchangedFtl;

 private:
  void recover_from(Survey& survey) override {
    survey.drop(LogicalPage(1));
    recover_record(survey);
  }
};

Simulation with_planted_faults(const std::string& keys, Mode mode) {
  Simulation simulation{.keys =
                            "flash.pages_per_block=1 flash.blocks_per_plane=64 ftl.spare_ratio=0.2 "
                            "workload.request_size=2KiB "
                            "workload.requests=400 host.flush_every=1 " +
                            keys,
                        .input = {.workload = "randwrite"},
                        .mode = mode};
  simulation.schemes.ftls.push_back(describe_ftl<OnePageFtl<Planted::nothing>>("sound", ""));
  simulation.schemes.ftls.push_back(
      describe_ftl<OnePageFtl<Planted::old_copy_wins>>("old-copy-wins", ""));
  simulation.schemes.ftls.push_back(
      describe_ftl<OnePageFtl<Planted::erases_first>>("erases-first", ""));
  simulation.schemes.ftls.push_back(describe_ftl<UnchangedFtl>("unchanged", ""));
  simulation.schemes.buffers.push_back(describe_buffer<HastyPolicy>("hasty", ""));
  return simulation;
}

TEST(PlantedFaults, AreCaughtByCutsAndOnlyByThem) {
  for (const Mode mode : {Mode::timed, Mode::functional}) {
    EXPECT_EQ(failed_check_of(with_planted_faults("ftl.scheme=sound power.cuts=40", mode).run()),
              "");
    for (const char* keys : {"ftl.scheme=old-copy-wins", "ftl.scheme=erases-first",
                             "buffer.policy=hasty buffer.cache_reads=true"}) {
      const Simulation simulation = with_planted_faults(keys, mode);
      EXPECT_EQ(failed_check_of(simulation.run()), "") << keys;
      EXPECT_THAT(failed_check_of(simulation.run("power.cuts=40")), HasSubstr("after a power loss"))
          << keys;
    }
  }
}

TEST(OwnFtl, IsRefusedWithCutsUntilItCanRecover) {
  const Simulation simulation = with_planted_faults("ftl.scheme=unchanged", Mode::functional);
  EXPECT_EQ(failed_check_of(simulation.run()), "");
  EXPECT_THAT(error_of<ConfigError>([&] { simulation.run("power.cuts=1"); }),
              HasSubstr("Ftl::recover_from"));
}

TEST(OwnFtl, IsThenTriedWithCutsByConform) {
  Catalogue catalogue;
  catalogue.add(describe_ftl<ForgetfulFtl>("forgetful", ""));
  EXPECT_THAT(check_ftl(catalogue, "forgetful").failure, HasSubstr("after a power loss"));
}

}  // namespace
}  // namespace ssdcosim::test
