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

}  // namespace ssdcosim
