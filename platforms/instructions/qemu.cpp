#include <ssdcosim/firmware/hal/board.h>
#include <ssdcosim/platforms/instructions/qemu.h>
#include <ssdcosim/platforms/system/memory_file.h>
#include <ssdcosim/platforms/system/shell_child.h>
#include <ssdcosim/platforms/system/subprocess.h>

#include <fcntl.h>

namespace ssdcosim {

bool has_qemu() { return output_of({"qemu-arm", "--version"}).has_value(); }

int run_under_qemu(std::string_view program, int memory_file) {
  // Both are given other numbers first, so that neither can be in the other's way.
  const auto out_of_the_way = [](int file) {
    return FileDescriptor(checked(fcntl(file, F_DUPFD_CLOEXEC, 10), "fcntl"));
  };
  const FileDescriptor memory = out_of_the_way(memory_file);
  const FileDescriptor executable = out_of_the_way(file_in_memory("firmware", program).number());
  // The environment would move things about in the heap. Without NEON, the C library picks the same
  // functions as it does on the model.
  const std::string script =
      "exec env -i \"$(command -v qemu-arm)\" -cpu cortex-a15,neon=off /proc/self/fd/4 "
      "precondition >/dev/null";
  return ShellChild(
             {script, {}, {}, {{memory.number(), board::memory_file}, {executable.number(), 4}}})
      .wait();
}

}  // namespace ssdcosim
