#include <ssdcosim/platforms/program/huge_pages.h>

#include <cstdlib>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

namespace ssdcosim {

void prefer_huge_pages() {
#ifdef __GLIBC__
  constexpr int stretch = 256 << 20;
  constexpr int largest_on_the_heap = 32 << 20;
  // The heap grows by the padding when it must, and its memory is not taken until it is used.
  char* const first = static_cast<char*>(sbrk(0));
  mallopt(M_MMAP_THRESHOLD, largest_on_the_heap);
  mallopt(M_TRIM_THRESHOLD, 2 * stretch);
  mallopt(M_TOP_PAD, stretch);
  void* volatile block = std::malloc(largest_on_the_heap / 2);
  std::free(block);
  mallopt(M_TOP_PAD, 128 << 10);
  madvise(first, static_cast<std::size_t>(static_cast<char*>(sbrk(0)) - first), MADV_HUGEPAGE);
#endif
}

}  // namespace ssdcosim
