#include <ssdcosim/firmware/ageing.h>
#include <ssdcosim/firmware/support/seeded.h>

#include <cmath>

namespace ssdcosim {
namespace {

/// A window programs the flash once over, and enough pages to average out chance.
constexpr std::uint64_t fewest_programs = 200'000;
constexpr std::uint64_t short_window_blocks = 4;
constexpr int most_windows = 20;
constexpr double tolerance = 0.01;

}  // namespace

AgeingOutcome age_drive(NoBuffer& drive, const Hal& hal, const Settings& settings,
                        const FtlShape& shape, Payload payload, bool is_laid_out) {
  std::mt19937_64 random = seeded_engine(settings, RandomUse::ageing);
  const std::uint32_t sectors = hal.geometry().sectors_per_page();
  const std::uint64_t window_programs =
      std::max(is_laid_out ? short_window_blocks * shape.block_pages / hal.flash().units_per_page
                           : hal.flash().pages(),
               fewest_programs);
  std::vector<Byte> data(payload_bytes(payload, sectors));
  AgeingOutcome outcome;
  for (int window = 0; window < most_windows && !outcome.settled; ++window) {
    const std::uint64_t start = hal.operations().program;
    std::uint64_t written = 0;
    for (; hal.operations().program - start < window_programs; ++written) {
      const Sector first(std::uint64_t{random_below(random, shape.logical_pages)} * sectors);
      write_preconditioned(payload, first, data);
      HostCommand command{CommandKind::write, first, sectors, data.data()};
      drive.write(command);
    }
    const double amplification =
        static_cast<double>((hal.operations().program - start) * hal.flash().units_per_page) /
        static_cast<double>(written);
    outcome = {outcome.host_pages + written, amplification,
               std::abs(amplification - outcome.write_amplification) < tolerance * amplification};
  }
  return outcome;
}

}  // namespace ssdcosim
