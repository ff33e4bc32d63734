#include <ssdcosim/platforms/program/huge_pages.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace ssdcosim {
namespace {

/// The most is what `mallopt` can take. A process with a limit on its addresses gets the least.
[[maybe_unused]] int bytes_to_reserve() {
  constexpr long least = 256L << 20;
  constexpr long most = 2016L << 20;
  rlimit addresses{};
  getrlimit(RLIMIT_AS, &addresses);
  if (addresses.rlim_cur != RLIM_INFINITY) return least;
  return static_cast<int>(
      std::clamp(sysconf(_SC_PHYS_PAGES) / 4 * sysconf(_SC_PAGESIZE), least, most));
}

}  // namespace

void prefer_huge_pages() {
#ifdef __GLIBC__
  constexpr int largest_on_the_heap = 32 << 20;
  // The heap grows by the padding when it must, and its memory is not taken until it is used.
  char* const first = static_cast<char*>(sbrk(0));
  mallopt(M_MMAP_THRESHOLD, largest_on_the_heap);
  mallopt(M_TRIM_THRESHOLD, std::numeric_limits<int>::max());
  mallopt(M_TOP_PAD, bytes_to_reserve());
  void* volatile block = std::malloc(largest_on_the_heap / 2);
  std::free(block);
  mallopt(M_TOP_PAD, 128 << 10);
  madvise(first, static_cast<std::size_t>(static_cast<char*>(sbrk(0)) - first), MADV_HUGEPAGE);
#endif
}

}  // namespace ssdcosim
