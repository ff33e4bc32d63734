#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ssdcosim {

/// Runs a program from the path, with no shell, and returns what it printed. Empty if it failed.
/// It does not get the variables of the environment that start with `hidden`, if that is given.
std::optional<std::string> output_of(const std::vector<std::string>& command,
                                     std::string_view hidden = "");

}  // namespace ssdcosim
