#include <ssdcosim/models/channel/onfi.h>

namespace ssdcosim {
namespace {

// In nanoseconds by mode, from the tables of Linux's raw NAND driver.
constexpr std::array sdr_t_wc{100, 45, 35, 30, 25, 20};
constexpr std::array sdr_t_rc{100, 50, 35, 30, 25, 20};
constexpr std::array sdr_t_cs{70, 35, 25, 25, 20, 15};
constexpr std::array ddr_t_ck{50, 30, 20, 15, 12, 10};
constexpr std::array ddr_t_cs{35, 25, 15, 15, 15, 15};
constexpr int ddr_t_cad = 45;
// Up to 800 as other simulators have them, and then the rates that parts are sold with.
constexpr std::array ddr2_megatransfers{67,   80,   133,  167,  200,  267,  333,  400,
                                        533,  667,  800,  1067, 1200, 1334, 1467, 1600,
                                        1800, 2000, 2200, 2400, 2800, 3200, 3600};

}  // namespace

std::uint32_t highest_mode(BusInterface interface) {
  if (interface == BusInterface::nv_ddr3) return ddr2_megatransfers.size() - 1;
  return interface == BusInterface::nv_ddr2 ? 10 : 5;
}

OnfiTiming onfi_mode(BusInterface interface, std::uint32_t mode) {
  using namespace std::chrono_literals;
  OnfiTiming timing{25ns, 1, 1, 15ns, 100ns, 20ns, 400ns, 80ns, 100ns, 500ns};
  if (interface == BusInterface::nv_ddr2 || interface == BusInterface::nv_ddr3) {
    timing.in_rate = timing.out_rate = ddr2_megatransfers.at(mode) * 1e6;
  } else if (interface == BusInterface::nv_ddr) {
    const int clock = ddr_t_ck.at(mode);
    timing.cycle = (ddr_t_cad + clock - 1) / clock * clock * 1ns;
    timing.in_rate = timing.out_rate = 2e9 / clock;
    timing.t_cs = ddr_t_cs.at(mode) * 1ns;
  } else {
    if (mode == 0) timing = {{}, 1, 1, {}, 200ns, 40ns, 400ns, 120ns, 200ns, 500ns};
    timing.cycle = sdr_t_wc.at(mode) * 1ns;
    timing.in_rate = 1e9 / sdr_t_wc.at(mode);
    timing.out_rate = 1e9 / sdr_t_rc.at(mode);
    timing.t_cs = sdr_t_cs.at(mode) * 1ns;
  }
  return timing;
}

}  // namespace ssdcosim
