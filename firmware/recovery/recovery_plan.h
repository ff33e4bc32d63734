#pragma once

#include <ssdcosim/firmware/settings.h>

namespace ssdcosim {

struct FtlScheme;

/// What will be done to a drive, beyond what its keys say.
struct DriveUse {
  bool has_image = false;
  bool may_be_unplugged = false;
};

/// The FTL does not override `Ftl::recover_from`.
class LacksRecoveryError : public ConfigError {
 public:
  using ConfigError::ConfigError;
};

enum class Protection : std::uint8_t { none, capacitor, nvram };

Protection read_protection(const Settings& settings);
bool has_power_cuts(const Settings& settings);

/// How a drive prepares for a power loss. See docs/power.md.
struct RecoveryPlan {
  enum class Method : std::uint8_t { off, scan, checkpoint, time_shift };

  /// Throws `ConfigError` if the keys do not go together, or the FTL cannot recover.
  RecoveryPlan(const Settings& settings, const FtlScheme& scheme, DriveUse use);

  bool expects_cuts;
  Protection protection;
  Method method = Method::off;
};

}  // namespace ssdcosim
