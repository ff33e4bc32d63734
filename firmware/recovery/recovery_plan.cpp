#include <ssdcosim/firmware/ftl/ftl.h>
#include <ssdcosim/firmware/recovery/recovery_plan.h>

#include <fmt/core.h>

namespace ssdcosim {

Protection read_protection(const Settings& settings) {
  const std::string_view word = settings.word("power.protection");
  if (word == "none") return Protection::none;
  return word == "nvram" ? Protection::nvram : Protection::capacitor;
}

bool has_power_cuts(const Settings& settings) {
  return settings.count("power.cuts") > 0 || settings.word("power.cut_at") != "none";
}

RecoveryPlan::RecoveryPlan(const Settings& settings, const FtlScheme& scheme, DriveUse use)
    : expects_cuts(has_power_cuts(settings) || use.may_be_unplugged),
      protection(read_protection(settings)) {
  constexpr std::string_view key = "ftl.recovery";
  const bool is_needed = expects_cuts || use.has_image;
  const std::string_view word = settings.word_or(key, is_needed ? "scan" : "off");
  if (word == "off") {
    if (is_needed) settings.refuse(key, "power cuts and drive images need a recovery; use auto");
    return;
  }
  if (!scheme.recovers) {
    throw LacksRecoveryError(fmt::format(
        "{}: the {} FTL cannot be rebuilt from the flash, which power cuts, drive images and "
        "ftl.recovery need; make it override Ftl::recover_from(Survey&)",
        settings.describe("ftl.scheme"), scheme.name));
  }
  method = word == "scan" ? Method::scan : Method::checkpoint;
  if (word != "time-shift") return;
  method = Method::time_shift;
  if (scheme.zoned)
    settings.refuse(key, "a zoned drive keeps no old pages to return to; use scan or checkpoint");
  if (protection == Protection::nvram)
    settings.refuse(key,
                    "it gives up the completed writes that power.protection=nvram is to keep; use "
                    "scan or checkpoint");
}

}  // namespace ssdcosim
