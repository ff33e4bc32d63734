#include <ssdcosim/platforms/instructions/step_fit.h>

#include <algorithm>
#include <numeric>

namespace ssdcosim {
namespace {

constexpr std::size_t step_kinds = static_cast<std::size_t>(Step::count);
/// How strongly each cost is drawn to its assumed proportion, beside the evidence for it.
constexpr double pull = 0.002;
constexpr int fitting_rounds = 5000;

double dot(const StepFit::Costs& left, const StepFit::Costs& right) {
  return std::inner_product(left.values.begin(), left.values.end(), right.values.begin(), 0.0);
}

void scale_to(StepFit::Costs& costs, const StepFit::Costs& steps, double total) {
  const double sum = dot(costs, steps);
  for (double& cost : costs.values) cost *= sum > 0 ? total / sum : 0;
}

}  // namespace

// The weight makes the fit one of relative errors, so that long merges do not drown short reads.
void StepFit::add(const StepCounts& steps, double cycles, double extra_accesses) {
  const auto length = static_cast<double>(1 + steps[Step::descriptor] + steps[Step::map_lookup]);
  const double weight = 1 / (length * length);
  cycles_ += cycles;
  extra_accesses_ += extra_accesses;
  for (std::size_t row = 0; row < step_kinds; ++row) {
    const auto count = static_cast<double>(steps.values[row]);
    if (count == 0) continue;
    steps_.values[row] += count;
    steps_by_cycles_.values[row] += weight * count * cycles;
    steps_by_accesses_.values[row] += weight * count * extra_accesses;
    for (std::size_t column = 0; column < step_kinds; ++column)
      steps_by_steps_.values[row].values[column] +=
          weight * count * static_cast<double>(steps.values[column]);
  }
}

StepFit::Costs StepFit::solve(double access_cycles, const Costs& assumed) const {
  const double total = std::max(0.0, cycles_ + access_cycles * extra_accesses_);
  Costs prior = assumed;
  scale_to(prior, steps_, total);
  Costs costs = prior;
  for (int round = 0; round < fitting_rounds; ++round) {
    for (std::size_t step = 0; step < step_kinds; ++step) {
      const double own = steps_by_steps_.values[step].values[step];
      if (own == 0) continue;
      double& cost = costs.values[step];
      const double unexplained = steps_by_cycles_.values[step] +
                                 access_cycles * steps_by_accesses_.values[step] -
                                 dot(steps_by_steps_.values[step], costs);
      cost = std::max(0.0, (cost + unexplained / own + pull * prior.values[step]) / (1 + pull));
    }
  }
  scale_to(costs, steps_, total);
  return costs;
}

}  // namespace ssdcosim
