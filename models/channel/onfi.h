#pragma once

#include <ssdcosim/firmware/hal/types.h>

namespace ssdcosim {

enum class BusInterface : std::uint8_t { sdr, nv_ddr, nv_ddr2, nv_ddr3 };

/// The times of one ONFI timing mode. All but `t_wb` are minimums.
struct OnfiTiming {
  /// One command or address cycle.
  Time cycle{};
  /// Transfers a second, to the die and from it.
  double in_rate = 1;
  double out_rate = 1;
  /// Chip enable to the first cycle.
  Time t_cs{};
  /// Command to busy.
  Time t_wb{};
  /// Ready to data out.
  Time t_rr{};
  /// Address to data in.
  Time t_adl{};
  /// Command to status out.
  Time t_whr{};
  /// Data or status out to the next command.
  Time t_rhw{};
  /// Change of plane or column to data out.
  Time t_ccs{};
};

std::uint32_t highest_mode(BusInterface interface);
/// NV-DDR3 and NV-LPDDR4 have the modes of NV-DDR2, and faster ones.
OnfiTiming onfi_mode(BusInterface interface, std::uint32_t mode);

}  // namespace ssdcosim
