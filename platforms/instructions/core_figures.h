#pragma once

#include <ssdcosim/models/cpu/cpu.h>
#include <ssdcosim/platforms/instructions/lock_step.h>

namespace ssdcosim {

/// Adds the figures under "cpu.", to a result that has the host's.
void report_core(const LockStep& firmware, const CpuActivity& activity, const Config& config,
                 Metrics& metrics);

}  // namespace ssdcosim
