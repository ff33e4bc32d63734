#pragma once

#include <ssdcosim/platforms/embedded_ssd.h>

namespace ssdcosim {

/// The short name of `EmbeddedSsd`. It is a class and not an alias, so that a program may declare
/// it ahead.
class Ssd final : public EmbeddedSsd {
 public:
  using EmbeddedSsd::EmbeddedSsd;
};

}  // namespace ssdcosim
