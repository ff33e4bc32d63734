#pragma once

#include <ssdcosim/platforms/system/file_descriptor.h>

#include <string_view>
#include <sys/mman.h>

namespace ssdcosim {

/// A file with no place on a disk. A child that inherits it opens it under /proc/self/fd.
inline FileDescriptor file_in_memory(const char* name, std::string_view bytes) {
  FileDescriptor file(checked(memfd_create(name, MFD_CLOEXEC), "memfd_create"));
  if (write(file.number(), bytes.data(), bytes.size()) != std::ssize(bytes)) checked(-1, "write");
  return file;
}

}  // namespace ssdcosim
