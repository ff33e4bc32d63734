#include <ssdcosim/platforms/check/trial.h>
#include <ssdcosim/platforms/drive/firmware_and_media.h>
#include <ssdcosim/platforms/instructions/arm_firmware.h>
#include <ssdcosim/platforms/instructions/core_settings.h>
#include <ssdcosim/testbenches/benchmarks/bare_unicorn.h>
#include <ssdcosim/testbenches/benchmarks/measure.h>
#include <ssdcosim/traces/workloads/random.h>

namespace ssdcosim {

double bare_unicorn_seconds(const std::string& platform, const std::string& keys,
                            std::uint64_t requests) {
  const Catalogue catalogue;
  const Config config = config_from(platform, keys, catalogue.keys());
  const FirmwareAndMedia drive(config, catalogue.schemes(), Payload::none);
  ArmFirmware arm(checked_arm_program(config, catalogue.schemes()), read_core(config), config,
                  false);
  arm.boot(drive.hal(), {});
  arm.raise(board::Interrupt::precondition);

  constexpr std::uint64_t sectors = 8;
  const std::uint64_t places = drive.firmware().logical_sectors() / sectors;
  traces::Random random(1);
  return seconds_of([&] {
    for (std::uint64_t request = 0; request < requests; ++request) {
      arm.submit({CommandKind::write, Sector(random.below(places) * sectors), sectors});
      while (arm.oldest_descriptor() != nullptr) arm.take_descriptor();
    }
  });
}

}  // namespace ssdcosim
