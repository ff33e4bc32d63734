#pragma once

#include <ssdcosim/firmware/hal/block_locator.h>
#include <ssdcosim/models/channel/bus_tenure.h>
#include <ssdcosim/models/cpu/cpu.h>
#include <ssdcosim/platforms/probes/csv_logs.h>

namespace ssdcosim {

/// Writes a timeline in Chrome's JSON trace format, which Perfetto opens.
class PerfettoWriter final : public tlm::tlm_analysis_if<BusTenure>,
                             public tlm::tlm_analysis_if<CpuSpan>,
                             public tlm::tlm_analysis_if<FlashOperation> {
 public:
  PerfettoWriter(std::ostream& out, const Window& window, const Geometry& geometry);

  void write(const BusTenure& tenure) override;
  void write(const CpuSpan& span) override;
  void write(const FlashOperation& operation) override;
  void write(const Request& request, Time done);
  void finish();

 private:
  /// A slice that what comes next may still lengthen or cut short.
  struct Slice {
    std::uint32_t process;
    std::uint32_t thread;
    std::string name{};
    Time start{};
    Time end{};
  };

  void name_track(std::string_view kind, std::uint32_t process, std::uint32_t thread,
                  const std::string& name);
  void print(const Slice& slice);
  /// For spans that overlap each other, which the viewer stacks.
  void print_overlapping(std::uint32_t process, const std::string& name, Time start, Time end,
                         const std::string& arguments);

  std::ostream& out_;
  Window window_;
  Geometry geometry_;
  BlockLocator locator_{geometry_};
  Slice cpu_;
  std::vector<Slice> dies_;
  std::uint64_t spans_ = 0;
};

}  // namespace ssdcosim
