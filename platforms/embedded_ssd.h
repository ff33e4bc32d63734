#pragma once

#include <ssdcosim/firmware/metrics.h>
#include <ssdcosim/models/host/ssd_operation.h>
#include <ssdcosim/platforms/config/catalogue.h>

#include <memory>

namespace ssdcosim {

/// A whole drive for your own platform. Its socket takes plain generic payloads. See
/// docs/embedding.md.
class EmbeddedSsd : public sc_core::sc_module {
 public:
  tlm::tlm_target_socket<> socket{"socket"};

  /// `platform` is a preset or a TOML file, and each of `keys` is "KEY=VALUE". Throws
  /// `ConfigError`.
  EmbeddedSsd(const sc_core::sc_module_name& name, const std::string& platform,
              const std::vector<std::string>& keys = {}, const Catalogue& catalogue = {});
  ~EmbeddedSsd() override;

  /// In bytes.
  std::uint64_t capacity() const;
  /// The figures so far, under the paths of docs/results.md.
  Metrics result() const;
  std::string result_as_json() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace ssdcosim
