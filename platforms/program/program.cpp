#include <ssdcosim/models/cpu/arm/arm_core.h>
#include <ssdcosim/platforms/program/commands.h>
#include <ssdcosim/platforms/program/huge_pages.h>
#include <ssdcosim/platforms/program/kernel_reports.h>
#include <ssdcosim/platforms/program/program.h>

#include <fmt/core.h>

#include <filesystem>

namespace ssdcosim {
namespace {

int fail(ExitStatus status, std::string_view kind, const std::exception& error) {
  fmt::print(stderr, "{}: {}\n", kind, error.what());
  return status;
}

}  // namespace

int run_program(int argc, const char* const* argv, const Catalogue& catalogue) {
  prefer_huge_pages();
  send_kernel_reports_to_stderr();
  try {
    return dispatch(argc, argv, catalogue);
  } catch (const ConfigError& error) {
    return fail(bad_input, "error", error);
  } catch (const traces::TraceError& error) {
    return fail(bad_input, "error", error);
  } catch (const std::filesystem::filesystem_error& error) {
    return fail(bad_input, "error", error);
  } catch (const std::bad_alloc&) {
    return fail(
        bad_input, "error",
        ConfigError("out of memory; use a smaller drive or buffer, or run.precondition=none"));
  } catch (const FirmwareFault& error) {
    return fail(failed_check, "error", error);
  } catch (const sc_core::sc_report& report) {
    // The kernel wraps what a process throws, such as a fault of the firmware's.
    if (std::string_view(report.get_msg_type()) != "uncaught exception")
      return fail(failed_check, "internal error", report);
    return fail(failed_check, "error", std::runtime_error(report.get_msg()));
  } catch (const std::exception& error) {
    return fail(failed_check, "internal error", error);
  }
}

}  // namespace ssdcosim
