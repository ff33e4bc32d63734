#pragma once

#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {

// The tenures of slc-1ch, in microseconds: SDR mode 4 and 2112 bytes.
constexpr double command_us = 0.02 + 7 * 0.025;
constexpr double page_us = 2112 * 0.025;
constexpr double out_us = 0.02 + 0.02 + page_us + 0.1;
constexpr double plane_out_us = command_us + 0.5 + page_us + 0.1;
constexpr double in_us = command_us + 0.4 + page_us;
constexpr double status_us = 0.02 + 0.025 + 0.08 + 0.025 + 0.1;
constexpr double wb_us = 0.1;
constexpr double read_us = command_us + wb_us + 20 + out_us;
constexpr double program_us = in_us + wb_us + 200 + status_us;

inline Simulation raw(std::vector<traces::Record> records, const std::string& keys = "") {
  return {.keys = "buffer.policy=none flash.blocks_per_plane=16 ftl.spare_ratio=0.5" +
                  instant_controller + keys,
          .records = std::move(records)};
}

inline double elapsed_us(const Simulation& simulation, const std::string& keys = "") {
  return simulation.run(keys).number("time.elapsed_us");
}

/// The instant controller still takes some nanoseconds.
inline testing::Matcher<double> about(double microseconds) {
  return testing::DoubleNear(microseconds, 0.06);
}

}  // namespace ssdcosim::test
