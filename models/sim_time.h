#pragma once

#include <ssdcosim/firmware/hal/types.h>

#include <systemc>

#include <cmath>
#include <stdexcept>

namespace ssdcosim {

// The models keep absolute times as integers, at SystemC's default resolution of 1 ps.

inline Time from_sc(const sc_core::sc_time& time) {
  return Time(static_cast<std::int64_t>(time.value()));
}

/// `sc_time::from_value` is a call into the library, which took a sixteenth of a run.
inline sc_core::sc_time to_sc(Time time) {
  static_assert(std::is_standard_layout_v<sc_core::sc_time> &&
                sizeof(sc_core::sc_time) == sizeof(sc_dt::uint64));
  sc_core::sc_time converted;
  reinterpret_cast<sc_dt::uint64&>(converted) = static_cast<sc_dt::uint64>(time.count());
  return converted;
}

/// For use once a module has been made.
inline Time kernel_time() { return from_sc(sc_core::sc_curr_simcontext->time_stamp()); }

/// The time at which a call with this annotation takes effect.
inline Time annotated_time(const sc_core::sc_time& delay) { return kernel_time() + from_sc(delay); }

/// The annotation for a call that takes effect at `time`, or now if that has passed.
inline sc_core::sc_time delay_until(Time time) {
  return to_sc(std::max(Time{}, time - kernel_time()));
}

/// So many things a second: cycles, bytes or transfers.
class Rate {
 public:
  explicit Rate(double per_second = 1) : picoseconds_each_(1e12 / per_second) {}

  Time time_for(std::uint64_t amount) const {
    return Time(std::llrint(static_cast<double>(amount) * picoseconds_each_));
  }
  double per_second() const { return 1e12 / picoseconds_each_; }

 private:
  double picoseconds_each_;
};

/// Each model calls it when it is made.
inline void require_picoseconds() {
  if (sc_core::sc_get_time_resolution().to_seconds() > 1.5e-12 ||
      sc_core::sc_get_time_resolution().to_seconds() < 0.5e-12) {
    throw std::invalid_argument(
        "ssdcosim needs SystemC's default time resolution of 1 ps; leave out "
        "sc_set_time_resolution");
  }
}

}  // namespace ssdcosim
