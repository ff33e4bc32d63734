#pragma once

#include <ssdcosim/firmware/buffer/no_buffer.h>

namespace ssdcosim {

struct AgeingOutcome {
  std::uint64_t host_pages = 0;
  /// Over the last window.
  double write_amplification = 0;
  bool settled = false;
};

/// Rewrites uniformly random pages of a full drive, with the data that they already hold, until
/// write amplification settles. A drive that was laid out as aged needs only short windows. The HAL
/// must be on the functional backend.
AgeingOutcome age_drive(NoBuffer& drive, const Hal& hal, const Settings& settings,
                        const FtlShape& shape, Payload payload, bool is_laid_out);

}  // namespace ssdcosim
