#pragma once

#include <ssdcosim/firmware/metrics.h>

#include <functional>

namespace ssdcosim {

/// A short run that takes two minutes counts as hung.
enum class TimeLimit : bool { short_run, none };

/// Calls the function in a process of its own, as SystemC elaborates once. What it throws comes
/// back as a `ConfigError` if it was one, and else, like a crash or two minutes of computing, as
/// `std::runtime_error`.
Metrics in_child_process(const std::function<Metrics()>& function,
                         TimeLimit limit = TimeLimit::short_run);

}  // namespace ssdcosim
