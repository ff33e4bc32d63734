#include <ssdcosim/platforms/program/program.h>

#include <systemc>

/// The whole program with the probes, and with a policy that is not built for ARM.
int sc_main(int argc, char** argv) {
  using namespace ssdcosim;
  BufferScheme native_only = built_in_schemes().buffers.at(1);
  native_only.name = "native-only";
  Catalogue catalogue;
  catalogue.add(own_schemes(), own_arm_program())
      .add(native_only)
      .add(Key{"probe.amount", Quantity::count, "1", "0", "65536", ""});
  return run_program(argc, argv, catalogue);
}
