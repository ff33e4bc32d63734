#pragma once

#include <ssdcosim/testbenches/benchmarks/measure.h>

namespace ssdcosim {

/// Writes the files for case A into the current folder, and returns the command that runs it.
std::vector<std::string> mqsim_case_a(const std::string& program, const std::string& trace);

}  // namespace ssdcosim
