#pragma once

#include <ssdcosim/firmware/hal/block_locator.h>
#include <ssdcosim/firmware/hal/geometry.h>
#include <ssdcosim/models/host/traffic.h>
#include <ssdcosim/platforms/drive/energy.h>
#include <ssdcosim/platforms/probes/window.h>

#include <ostream>

namespace ssdcosim {

std::string_view flash_operation_name(const Descriptor& descriptor);

/// A CSV row for each host request, as it completes.
class RequestLog {
 public:
  RequestLog(std::ostream& out, const Window& window, bool with_breakdown);
  void write(const Request& request, Time done);

 private:
  std::ostream& out_;
  Window window_;
  bool with_breakdown_;
};

/// A CSV row for each flash operation.
class OperationLog final : public tlm::tlm_analysis_if<FlashOperation> {
 public:
  OperationLog(std::ostream& out, const Window& window, const Geometry& geometry,
               const EnergyModel& energy);
  void write(const FlashOperation& operation) override;

 private:
  std::ostream& out_;
  Window window_;
  Geometry geometry_;
  BlockLocator locator_{geometry_};
  EnergyModel energy_;
};

}  // namespace ssdcosim
