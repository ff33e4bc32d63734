#pragma once

#include <ssdcosim/platforms/config/toml_file.h>
#include <ssdcosim/platforms/sweep/study.h>

namespace ssdcosim {

/// Reads one table of `[[figures]]`, which may name only the given axes. Throws `ConfigError`.
StudyFigure read_figure(const TomlFile& file, const toml::table& table,
                        const std::vector<Axis>& axes);

}  // namespace ssdcosim
