#pragma once

#include <ssdcosim/firmware/hal/build.h>

#include <cstddef>

namespace ssdcosim {

/// Starts to bring the object into the cache of the simulating machine. It changes no result, and
/// only hides the wait for tables that are too large to stay there. Null is skipped, as it would
/// cost a walk of the page tables.
template <class Object>
void warm_host_cache(const Object* object) {
  constexpr std::size_t line = 64;
  if (!is_native_build || object == nullptr) return;
  for (std::size_t offset = 0; offset < sizeof(Object); offset += line)
    __builtin_prefetch(reinterpret_cast<const char*>(object) + offset);
  // GCC takes a function that only prefetches to have no effect, and drops the calls to it.
  asm volatile("");
}

}  // namespace ssdcosim
