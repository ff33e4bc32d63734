#include <ssdcosim/models/cpu/arm/board_memory.h>

#include <fcntl.h>
#include <new>
#include <sys/mman.h>
#include <unistd.h>

namespace ssdcosim {
namespace {

constexpr std::size_t board_file_bytes = board::registers_end - board::stack_address;
constexpr std::uint32_t host_page_bound = 1 << 16;

}  // namespace

BoardMemory::BoardMemory() : file_(memfd_create("ssdcosim-board", MFD_CLOEXEC)) {
  constexpr int access = PROT_READ | PROT_WRITE;
  void* all = mmap(nullptr, board::registers_end, access,
                   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  base_ = static_cast<Byte*>(all);
  if (all == MAP_FAILED || file_ < 0 || ftruncate(file_, board_file_bytes) != 0 ||
      mmap(at(board::stack_address), board_file_bytes, access, MAP_SHARED | MAP_FIXED, file_, 0) ==
          MAP_FAILED)
    throw std::bad_alloc();
}

BoardMemory::~BoardMemory() {
  munmap(base_, board::registers_end);
  close(file_);
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes what the object maps
void BoardMemory::clear(std::uint32_t data_address) {
  const std::uint32_t whole_pages = (data_address / host_page_bound + 1) * host_page_bound;
  std::memset(at(data_address), 0, whole_pages - data_address);
  madvise(at(whole_pages), board::program_end - whole_pages, MADV_DONTNEED);
  fallocate(file_, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, board_file_bytes);
}

}  // namespace ssdcosim
