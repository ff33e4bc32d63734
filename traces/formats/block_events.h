#pragma once

#include <ssdcosim/traces/record.h>

#include <boost/circular_buffer.hpp>

#include <optional>
#include <string_view>

namespace ssdcosim::traces {

// What the tracers of Linux's block layer have in common.

/// The letters that say what a request does, as in "FWS".
struct Rwbs {
  /// Empty if the text is no such letters.
  static std::optional<Rwbs> parse(std::string_view letters);

  /// A flush comes before the data, or alone.
  bool flushes = false;
  /// Empty if no data is read, written or discarded.
  std::optional<Kind> kind{};
};

/// A request that the driver hands back is issued again, but reaches the drive only once.
class Requeues {
 public:
  /// Hears of an event by blkparse's letter. False for a requeue, and for the issue that follows
  /// it.
  bool is_new(char action, std::string_view device, std::uint64_t sector);

 private:
  using Request = std::pair<std::size_t, std::uint64_t>;

  boost::circular_buffer<Request> issued_{4096};
  boost::circular_buffer<Request> handed_back_{4096};
};

}  // namespace ssdcosim::traces
