#pragma once

#include <ssdcosim/firmware/metrics.h>
#include <ssdcosim/models/host/traffic.h>
#include <ssdcosim/platforms/drive/firmware_and_media.h>

#include <map>

namespace ssdcosim {

/// The host's own record of what each sector should hold.
class Verifier {
 public:
  Verifier(std::uint32_t sectors_per_page, bool starts_full, const ZoneShape& zones = {})
      : sectors_per_page_(sectors_per_page), starts_full_(starts_full), zones_(zones) {}

  /// Gives a write its tokens, and a read a buffer that holds none.
  static void submit(Request& request);
  /// Requests may complete in any order. They take effect in the order of their serial numbers.
  void complete(Request& request);
  /// Reads every sector that was written or trimmed, through the functional backend.
  void read_back(FirmwareAndMedia& drive);

  void report(Metrics& metrics) const;

 private:
  static constexpr std::uint64_t chunk_sectors = 64;
  /// Sector versions are 1 and up, or one of these.
  static constexpr std::uint32_t untouched = 0;
  static constexpr std::uint32_t trimmed = ~std::uint32_t{0};
  /// Added to the version of an appended sector. The host cannot know its address beforehand, so
  /// its token names sector 0, and each sector of an append has its own version.
  static constexpr std::uint32_t appended = 1U << 31;
  using Chunk = std::array<std::uint32_t, chunk_sectors>;

  static std::uint32_t version_of(const Request& request, std::uint64_t sector);
  static std::uint64_t token_of(Sector sector, std::uint32_t version);
  void retire(const Request& request);
  void set_version(Sector sector, std::uint32_t version);
  void reset_zone(const Request& request);
  std::uint64_t preconditioned(Sector sector) const;
  void check(Sector first, std::span<const Byte> data);
  std::uint64_t expected(Sector sector) const;

  std::uint32_t sectors_per_page_;
  bool starts_full_;
  ZoneShape zones_;
  boost::unordered_flat_map<std::uint64_t, std::unique_ptr<Chunk>> versions_;
  /// Completed requests that wait for an earlier one, by serial number.
  std::map<std::uint64_t, Request> early_;
  std::uint64_t next_serial_ = 0;
  std::uint64_t checked_ = 0;
  std::uint64_t read_back_ = 0;
  std::uint64_t mismatches_ = 0;
  std::string first_mismatch_;
};

}  // namespace ssdcosim
