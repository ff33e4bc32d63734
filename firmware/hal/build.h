#pragma once

namespace ssdcosim {

/// False where the firmware is built for the modelled CPU, which is charged for each instruction.
/// What only serves the simulator, such as statistics and prefetches, is left out there.
#ifdef SSDCOSIM_MODELLED_CPU
constexpr bool is_native_build = false;
#else
constexpr bool is_native_build = true;
#endif

}  // namespace ssdcosim
