#pragma once

#include <ssdcosim/firmware/hal/descriptor.h>
#include <ssdcosim/models/breakdown.h>
#include <ssdcosim/models/transport.h>

namespace ssdcosim {

/// From the host interface to the CPU: a command has arrived.
struct CommandMessage : Extension<CommandMessage> {
  HostCommand* command = nullptr;
  /// As in `DriveCommand`.
  Time issued{};
};

/// The command that the firmware was handling when it posted a descriptor.
struct CommandOrigin {
  /// When it reached the CPU.
  Time arrived{};
  /// How long the CPU has waited for the DRAM on its behalf.
  Time dram_stall{};
  /// No earlier descriptor is its own.
  Ticket first_ticket = no_ticket;
  bool is_express = false;
};

/// From the CPU to the flash controller.
struct DescriptorMessage : Extension<DescriptorMessage> {
  /// Null asks the flash controller to respond once it has nothing left to do.
  const Descriptor* descriptor = nullptr;
  CommandOrigin origin;
  /// The flash controller's answer.
  Ticket ticket = no_ticket;
};

/// From the CPU to the flash controller, by `b_transport`: it is to work on what was posted.
struct Doorbell : Extension<Doorbell> {
  /// Unless it is interrupted, the CPU posts nothing before this time.
  Time until{};
  /// Going in, the CPU would rather not wait for the kernel to get there. Coming back, it need not:
  /// the controller has got there, and no other process runs first.
  bool may_skip = false;
};

/// From the flash controller to the host interface: a transfer's or a completion's turn has come.
struct HostMessage : Extension<HostMessage> {
  const Descriptor* descriptor = nullptr;
  /// Of a completion: the command's time since it reached the CPU.
  Breakdown breakdown;
  /// The answer to a transfer: by how much the DRAM ended after the link.
  Time dram_lag{};
};

}  // namespace ssdcosim
