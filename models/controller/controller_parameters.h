#pragma once

#include <ssdcosim/models/channel/bus_timing.h>

#include <optional>

namespace ssdcosim {

struct ControllerParameters {
  std::uint32_t ring_size = 1;
  BusTiming bus;
  bool multi_plane = false;
  bool cache_read = false;
  bool cache_program = false;
  /// How many reads may go ahead of a die's oldest other job. 0 is first in, first out.
  std::uint32_t overtakes = 0;
  bool suspends_programs = false;
  bool suspends_erases = false;
  /// Zero for a ready/busy line.
  Time poll_interval{};
  /// What a channel's ECC engine takes for a page, and from then to the decoded data.
  Time ecc_page{};
  Time ecc_latency{};
  /// How often one program or erase may be suspended.
  std::uint32_t most_suspends = ~std::uint32_t{0};
  bool shares_reads = false;
  bool independent_planes = false;
  /// How long an idle die waits for the partners of a multi-plane command.
  Time gather_time{};
  /// The frames are non-volatile, so one is reused only when its program is done.
  bool keeps_frames = false;

  /// Whole operations, from command to done, on an idle channel with a ready/busy line.
  OperationTimes service_times(const OperationTimes& array) const {
    const Time t_wb = bus.onfi.t_wb;
    OperationTimes times = bus.held();
    times += array;
    times += {t_wb + std::max(Time{}, ecc_page - bus.tenure(Opcode::data_out)) + ecc_latency,
              t_wb + std::max(Time{}, ecc_page - bus.page_in()), t_wb};
    return times;
  }
};

}  // namespace ssdcosim
