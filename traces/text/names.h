#pragma once

#include <string>
#include <string_view>

namespace ssdcosim::traces {

/// The same for all ways to write one name: composed Unicode, and a number in plain digits.
std::string canonical_name(std::string_view name);

}  // namespace ssdcosim::traces
