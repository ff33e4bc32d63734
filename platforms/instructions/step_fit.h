#pragma once

#include <ssdcosim/firmware/hal/hal.h>

namespace ssdcosim {

/// Finds the cycles of each firmware step with which the fast model comes closest to what the
/// instructions cost, command by command. It is a least-squares fit with no cost below zero.
class StepFit {
 public:
  using Costs = EnumArray<Step, double>;

  /// One piece of work took these steps and so many cycles. It also made `extra_accesses` more DRAM
  /// accesses than the fast model would, or fewer.
  void add(const StepCounts& steps, double cycles, double extra_accesses);
  /// How often each step was taken.
  const Costs& steps() const { return steps_; }
  /// `access_cycles` is the mean stall of a DRAM access. Where steps always come together, their
  /// costs stay in the proportion of `assumed`.
  Costs solve(double access_cycles, const Costs& assumed) const;

 private:
  Costs steps_;
  double cycles_ = 0;
  double extra_accesses_ = 0;
  /// The weighted sums of the products.
  EnumArray<Step, Costs> steps_by_steps_;
  Costs steps_by_cycles_;
  Costs steps_by_accesses_;
};

}  // namespace ssdcosim
