#pragma once

#include <ssdcosim/firmware/settings.h>

namespace ssdcosim {

/// The defaults describe a small drive of 2010. This says which of them a platform has kept that
/// hold back the flash and the link that it does describe. Empty if there are none.
std::string limiting_defaults(const Settings& settings);

}  // namespace ssdcosim
