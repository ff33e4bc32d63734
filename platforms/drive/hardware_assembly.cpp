#include <ssdcosim/platforms/drive/front_end_parameters.h>
#include <ssdcosim/platforms/drive/hardware_assembly.h>

namespace ssdcosim {

HardwareAssembly::HardwareAssembly(const sc_core::sc_module_name& name, const Settings& settings,
                                   const Schemes& schemes, Payload payload)
    : sc_module(name),
      drive_(settings, schemes, payload, read_step_costs(settings)),
      host_interface_("host_interface", read_link(settings), drive_.geometry().sectors_per_unit(),
                      payload),
      cpu_("cpu", read_cpu(settings), drive_.firmware()),
      dram_("dram", read_dram(settings), drive_.memory(), 3),
      flash_(read_flash_parameters(settings), drive_.array()) {
  if (settings.flag("run.monitors")) {
    bind_through_monitors();
  } else {
    socket.bind(host_interface_.host);
    cpu_.controller.bind(flash_.controller.cpu);
  }
  host_interface_.cpu.bind(cpu_.commands);
  flash_.controller.host_interface.bind(host_interface_.controller);
  host_interface_.dram.bind(dram_.ports[0]);
  cpu_.dram.bind(dram_.ports[1]);
  flash_.controller.dram.bind(dram_.ports[2]);
  drive_.precondition(settings);
  drive_.use(cpu_);
}

Activity HardwareAssembly::activity(Time elapsed) const {
  Activity activity{
      elapsed, {}, {}, {}, dram_.activity(), cpu_.activity(), host_interface_.activity()};
  flash_.measure(activity);
  return activity;
}

Time HardwareAssembly::finished() const {
  const std::optional<Time> drained = flash_.controller.drained();
  if (!drained) throw std::logic_error("the flash controller stopped with work left");
  return *drained;
}

void HardwareAssembly::bind_through_monitors() {
  flash_.monitor(findings_.emplace());
  PhaseMonitor& of_host = monitors_.emplace_back("host_monitor", *findings_);
  socket.bind(of_host.from_initiator);
  of_host.to_target.bind(host_interface_.host);
  PhaseMonitor& of_cpu = monitors_.emplace_back("cpu_monitor", *findings_);
  cpu_.controller.bind(of_cpu.from_initiator);
  of_cpu.to_target.bind(flash_.controller.cpu);
}

}  // namespace ssdcosim
