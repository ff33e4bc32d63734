#include <ssdcosim/platforms/program/program.h>

#include <systemc>

int sc_main(int argc, char** argv) {
  using namespace ssdcosim;
  Catalogue catalogue;
  catalogue.add(own_schemes(), own_arm_program())
      .add(Key{"cflru.window", Quantity::ratio, "0.5", "0", "1",
               "the share of the buffer in which clean pages go first"});
  return run_program(argc, argv, catalogue);
}
