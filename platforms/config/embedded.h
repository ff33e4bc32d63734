#pragma once

#include <span>
#include <string_view>

namespace ssdcosim {

/// A text file that the build put into the program.
struct EmbeddedFile {
  /// Without folder or extension.
  std::string_view name;
  std::string_view text;
};

/// The files of platforms/presets.
std::span<const EmbeddedFile> presets();

/// The files of platforms/studies.
std::span<const EmbeddedFile> studies();
/// The parts of an HTML report, Chart.js among them.
std::span<const EmbeddedFile> report_parts();

/// The shared object that `serve` has nbdkit load. Empty if it could not be built.
std::string_view nbdkit_plugin();
/// The firmware with the built-in schemes, as an ARM executable. Empty if it could not be built.
std::string_view arm_program();

}  // namespace ssdcosim
