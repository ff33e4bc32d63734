#pragma once

#include <ssdcosim/platforms/drive/flash_parameters.h>

namespace ssdcosim {

/// What an engineer would work out by hand from the datasheet's figures. It shares no arithmetic
/// with the models. Times are in microseconds.
class ClosedForms {
 public:
  explicit ClosedForms(const FlashParameters& hardware);

  /// From the first cycle to the data or the status, on an idle channel.
  double read_latency(std::uint32_t page_type) const;
  double program_latency(std::uint32_t page_type) const;
  double erase_latency() const;
  double copyback_latency() const;

  // The rest is for lower pages, and a ready/busy line.
  double multi_plane_read_latency() const;
  double multi_plane_program_latency() const;
  /// Of so many pages on each plane.
  double program_unit_latency(std::uint32_t pages) const;
  double multi_plane_erase_latency() const;
  /// From one page to the next, on a channel whose dies always have work.
  double read_period(std::uint32_t dies) const;
  double program_period(std::uint32_t dies) const;
  /// The same on one die.
  double cache_read_period() const;
  double cache_program_period() const;
  /// How long one plain operation holds the bus.
  double bus_time(Operation operation) const;

 private:
  /// From a command's last cycle until the controller knows that the die is ready.
  double wait_for(Time array, bool reads_status) const;

  FlashParameters hardware_;
  double planes_;
  double t_wb_;
  double between_planes_;
  double ecc_page_;
  double ecc_latency_;
  // Tenures of the bus.
  double read_command_;
  double erase_command_;
  double data_out_;
  double plane_data_out_;
  double data_in_;
  double status_;
  /// How long a program's data waits for the encoder.
  double encoding_;
};

}  // namespace ssdcosim
