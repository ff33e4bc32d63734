#include <ssdcosim/platforms/config/key_table.h>
#include <ssdcosim/platforms/config/platform_file.h>
#include <ssdcosim/platforms/drive/energy.h>
#include <ssdcosim/platforms/run/run.h>
#include <ssdcosim/testbenches/fuzz/memory_file.h>

/// A platform file is refused, or gives a drive and a workload.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ssdcosim;
  static const Schemes schemes = built_in_schemes();
  static const Config defaults(key_table(schemes));
  try {
    Config config = defaults;
    load_platform(config, memory_file({data, size}));
    read_flash_parameters(config);
    const EnergyModel energy(config, true);
    const Target target = target_of(FirmwareAndMedia(config, schemes, Payload::none));
    const Input input =
        open_workload(std::string(workloads()[size % workloads().size()].name), config, target);
    traces::Record record;
    for (int count = 0; count < 20 && input.source->next(record); ++count) {
      if (record.end_sector() > target.sectors) std::abort();
    }
  } catch (const ConfigError&) {
    return 0;
  }
  return 0;
}
