#include <ssdcosim/platforms/validate/closed_forms.h>

#include <algorithm>
#include <cmath>

namespace ssdcosim {

ClosedForms::ClosedForms(const FlashParameters& hardware)
    : hardware_(hardware),
      planes_(hardware.geometry.planes_per_die),
      t_wb_(microseconds(hardware.nand.t_wb)),
      between_planes_(t_wb_ + microseconds(hardware.nand.t_dbsy)),
      ecc_page_(microseconds(hardware.controller.ecc_page)),
      ecc_latency_(microseconds(hardware.controller.ecc_latency)) {
  const BusTiming& bus = hardware.controller.bus;
  const OnfiTiming& onfi = bus.onfi;
  const double page_in = bus.page_transfers * 1e6 / onfi.in_rate;
  const double page_out = bus.page_transfers * 1e6 / onfi.out_rate;
  read_command_ = microseconds(onfi.t_cs + bus.command_overhead + 7 * onfi.cycle);
  erase_command_ = microseconds(onfi.t_cs + bus.command_overhead + 5 * onfi.cycle);
  data_out_ = microseconds(onfi.t_cs + onfi.t_rr + onfi.t_rhw) + page_out;
  plane_data_out_ = microseconds(onfi.t_cs + 7 * onfi.cycle + onfi.t_ccs + onfi.t_rhw) + page_out;
  data_in_ = read_command_ + microseconds(onfi.t_adl) + page_in;
  status_ = microseconds(onfi.t_cs + 2 * onfi.cycle + onfi.t_whr + onfi.t_rhw);
  encoding_ = std::max(0.0, ecc_page_ - page_in);
}

double ClosedForms::wait_for(Time array, bool reads_status) const {
  const double interval = microseconds(hardware_.controller.poll_interval);
  if (interval == 0) return t_wb_ + microseconds(array) + (reads_status ? status_ : 0);
  // Poll k starts k intervals and k - 1 polls after tWB.
  const double polls = std::ceil((microseconds(array) + status_) / (interval + status_) - 1e-9);
  return t_wb_ + std::max(1.0, polls) * (interval + status_);
}

double ClosedForms::read_latency(std::uint32_t page_type) const {
  const double out = hardware_.controller.poll_interval > Time{} ? plane_data_out_ : data_out_;
  return read_command_ + wait_for(hardware_.nand.read_time(page_type), false) +
         std::max(out, ecc_page_) + ecc_latency_;
}

double ClosedForms::program_latency(std::uint32_t page_type) const {
  return encoding_ + data_in_ + wait_for(hardware_.nand.program_time(page_type), true);
}

double ClosedForms::erase_latency() const {
  return erase_command_ + wait_for(hardware_.nand.erase, true);
}

double ClosedForms::copyback_latency() const {
  return 2 * read_command_ + wait_for(hardware_.nand.read[0], false) +
         wait_for(hardware_.nand.program[0], true);
}

double ClosedForms::multi_plane_read_latency() const {
  return planes_ * read_command_ + (planes_ - 1) * between_planes_ + t_wb_ +
         microseconds(hardware_.nand.read[0]) + planes_ * std::max(plane_data_out_, ecc_page_) +
         ecc_latency_;
}

double ClosedForms::multi_plane_program_latency() const { return program_unit_latency(1); }

double ClosedForms::program_unit_latency(std::uint32_t pages) const {
  return pages * planes_ * (encoding_ + data_in_) + (pages * planes_ - 1) * between_planes_ +
         t_wb_ + microseconds(hardware_.nand.program[0]) + status_;
}

double ClosedForms::multi_plane_erase_latency() const {
  return planes_ * erase_command_ + (planes_ - 1) * between_planes_ + t_wb_ +
         microseconds(hardware_.nand.erase) + status_;
}

double ClosedForms::read_period(std::uint32_t dies) const {
  const double on_bus = bus_time(Operation::read);
  return std::max(
      {on_bus, ecc_page_, (on_bus + t_wb_ + microseconds(hardware_.nand.read[0])) / dies});
}

double ClosedForms::program_period(std::uint32_t dies) const {
  // Another die's status read fits into the wait for the encoder.
  const double shared = data_in_ + (dies > 1 ? std::max(encoding_, status_) : encoding_ + status_);
  return std::max(
      shared,
      (encoding_ + data_in_ + status_ + t_wb_ + microseconds(hardware_.nand.program[0])) / dies);
}

double ClosedForms::cache_read_period() const {
  const double on_bus = data_out_ + read_command_ + t_wb_;
  return std::max(ecc_page_, microseconds(hardware_.nand.t_cache_read) +
                                 std::max(on_bus, microseconds(hardware_.nand.read[0])));
}

double ClosedForms::cache_program_period() const {
  return microseconds(hardware_.nand.t_cache_program) +
         std::max(status_ + encoding_ + data_in_ + t_wb_, microseconds(hardware_.nand.program[0]));
}

double ClosedForms::bus_time(Operation operation) const {
  if (operation == Operation::read) return read_command_ + data_out_;
  return status_ + (operation == Operation::program ? data_in_ : erase_command_);
}

}  // namespace ssdcosim
