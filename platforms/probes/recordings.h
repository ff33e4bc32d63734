#pragma once

#include <ssdcosim/models/host/traffic.h>

#include <functional>
#include <memory>
#include <string>

namespace ssdcosim {

class EnergyModel;
class HardwareAssembly;

/// The files to record a run in. An empty path is none.
struct RecordingFlags {
  std::string requests;
  std::string operations;
  std::string vcd;
  std::string perfetto;
  std::string window;
};

/// Records a run in detail. No file is replaced before `commit`.
class Recordings {
 public:
  /// Throws `ConfigError` for a file that cannot be written, or that only timed mode can give.
  Recordings(const RecordingFlags& flags, bool timed);
  ~Recordings();

  /// Call it during elaboration.
  void listen(HardwareAssembly& ssd, const EnergyModel& energy);
  /// Empty if nothing wants the requests.
  std::function<void(const Request&, Time)> request_listener();
  /// As in `OutputFile`. Call both, in this order.
  void finish();
  void commit();

 private:
  struct Writers;
  std::unique_ptr<Writers> writers_;
};

}  // namespace ssdcosim
