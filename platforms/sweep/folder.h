#pragma once

#include <ssdcosim/platforms/sweep/plan.h>
#include <ssdcosim/platforms/sweep/table.h>
#include <ssdcosim/platforms/system/file_descriptor.h>

namespace ssdcosim {

/// A sweep's folder, which one sweep has at a time.
class SweepFolder {
 public:
  /// Makes it if need be. Throws `ConfigError`.
  explicit SweepFolder(std::filesystem::path path);

  /// The points that have no current result. One that is there under another name is copied.
  /// What this sweep would overwrite is first kept in a new folder under `earlier`.
  std::vector<Point> missing_points(const Plan& plan, const Notify& notify) const;
  /// Reads the results, and tells once of each notice in the points' logs. Only a failed point
  /// keeps its log.
  SweepTable collect(const Plan& plan, const Notify& notify) const;

 private:
  /// Moves the results there, and copies the tables.
  void keep_earlier(const std::vector<std::string>& results, const Notify& notify) const;

  std::filesystem::path path_;
  FileDescriptor lock_;
};

}  // namespace ssdcosim
