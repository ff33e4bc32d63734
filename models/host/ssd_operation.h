#pragma once

#include <ssdcosim/models/transport.h>

namespace ssdcosim {

/// Makes a generic payload a flush or a trim. The payload must not also be a read or a write with
/// data, so take the extension off before it is reused for one.
struct SsdOperation : Extension<SsdOperation> {
  enum class Kind : std::uint8_t { flush, trim };

  explicit SsdOperation(Kind what = Kind::flush, std::uint64_t length = 0)
      : kind(what), bytes(length) {}

  Kind kind;
  /// What a trim covers, from the payload's address.
  std::uint64_t bytes;
};

/// Gives a write its placement handle, which is 0 without this.
struct SsdPlacement : Extension<SsdPlacement> {
  explicit SsdPlacement(std::uint8_t number = 0) : handle(number) {}

  std::uint8_t handle;
};

}  // namespace ssdcosim
