#pragma once

#include <cstdint>
#include <string>

namespace ssdcosim {

/// The host's time for the ARM firmware to serve random writes of 4 KiB to a full drive, in
/// Unicorn with no hook and no hardware. `keys` are "KEY=VALUE" pairs, separated by blanks.
double bare_unicorn_seconds(const std::string& platform, const std::string& keys,
                            std::uint64_t requests);

}  // namespace ssdcosim
