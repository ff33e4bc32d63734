#pragma once

#include <ssdcosim/models/channel/bus_tenure.h>
#include <ssdcosim/models/channel/onfi.h>
#include <ssdcosim/models/nand/nand_command.h>

namespace ssdcosim {

/// How a controller drives the wires.
struct BusTiming {
  OnfiTiming onfi;
  /// The transfers that a page with its spare area takes.
  std::uint32_t page_transfers = 1;
  /// Passes before each command that has an address of the array.
  Time command_overhead{};

  /// The tenure as if it began at time 0.
  BusTenure lay_out(Opcode opcode, Closing closing = Closing::confirm) const;
  /// The same bus, for a read that moves only so many transfers.
  BusTiming moving(std::uint32_t transfers) const { return {onfi, transfers, command_overhead}; }
  Time tenure(Opcode opcode) const { return lay_out(opcode).end; }
  Time page_in() const { return Rate(onfi.in_rate).time_for(page_transfers); }
  Time page_out() const { return Rate(onfi.out_rate).time_for(page_transfers); }
  /// How long each plain operation holds the bus.
  OperationTimes held() const {
    return {tenure(Opcode::read) + tenure(Opcode::data_out),
            tenure(Opcode::program) + tenure(Opcode::status),
            tenure(Opcode::erase) + tenure(Opcode::status)};
  }
};

}  // namespace ssdcosim
