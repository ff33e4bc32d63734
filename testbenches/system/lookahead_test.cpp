#include <ssdcosim/models/sim_time.h>
#include <ssdcosim/platforms/check/child_process.h>
#include <ssdcosim/platforms/check/trial.h>
#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {
namespace {

/// A process of someone else's platform, which keeps the drive from running ahead of the kernel.
class Neighbour final : public sc_core::sc_module {
 public:
  Neighbour(const sc_core::sc_module_name& name, Time period, Time end)
      : sc_module(name), period_(period), end_(end) {
    SC_HAS_PROCESS(Neighbour);
    SC_METHOD(tick);
  }

 private:
  void tick() {
    if (kernel_time() < end_) next_trigger(to_sc(period_));
  }

  Time period_;
  Time end_;
};

/// With the number of the kernel's delta cycles.
Metrics run_beside(const Simulation& simulation, Time neighbour_end) {
  return in_child_process([&] {
    const Neighbour neighbour("neighbour", Time(700'001), neighbour_end);
    const Config config = make_config(simulation.platform, simulation.keys);
    const InputOpener open = [&](const Settings& settings, const Target& target) {
      return open_input(simulation.input, settings, target, [](const std::string&) {});
    };
    Metrics result = run(config, simulation.schemes, {Mode::timed, true, {open}});
    result.set_count("deltas", sc_core::sc_delta_count());
    return result;
  });
}

Simulation arrivals(const std::string& keys) {
  return {.platform = "mlc-4ch",
          .keys =
              "flash.blocks_per_plane=24 flash.pages_per_block=4 ftl.spare_ratio=0.4 "
              "buffer.size=256KiB workload.requests=3000 workload.arrivals=poisson " +
              keys,
          .input = {.workload = "randrw"}};
}

TEST(Lookahead, OtherProcessesInTheKernelChangeNoTime) {
  for (const char* keys :
       {"workload.interval=700us", "workload.interval=3us ftl.scheme=dftl",
        "workload.interval=400us host.queue_depth=1 cpu.quantum=0",
        "workload.interval=900us ftl.idle_gc=6 cpu.idle_delay=30us controller.ring_size=20"}) {
    const Metrics alone = run_beside(arrivals(keys), {});
    const Metrics beside = run_beside(arrivals(keys), 300ms);
    EXPECT_GT(alone.number("flash.erases"), 0) << keys;
    EXPECT_EQ(alone.number("verify.mismatches"), 0) << keys;
    for (const char* path :
         {"latency.mean_us", "latency.breakdown.dram_us", "time.elapsed_us", "energy.total_uj"})
      EXPECT_EQ(alone.number(path), beside.number(path)) << path << " with " << keys;
  }
}

TEST(Lookahead, ALightLoadNeedsTheKernelLessThanOnceARequest) {
  EXPECT_LT(run_beside(arrivals("workload.interval=5ms"), {}).number("deltas"), 3000);
}

}  // namespace
}  // namespace ssdcosim::test
