#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>

namespace ssdcosim {

/// The files of a sweep's folder that are about all its points.
constexpr std::array<const char*, 3> sweep_tables{"results.csv", "summary.csv", "report.html"};

/// Which results in a folder are those of its last sweep, by its results.csv.
class Listing {
 public:
  explicit Listing(const std::filesystem::path& folder);

  /// True for every name if the folder has no such table.
  bool has(const std::string& file_name) const;

 private:
  std::optional<std::string> table_;
};

}  // namespace ssdcosim
