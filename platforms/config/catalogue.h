#pragma once

#include <ssdcosim/firmware/schemes.h>
#include <ssdcosim/platforms/config/key.h>

namespace ssdcosim {

/// The CMake function `ssdcosim_add_firmware` defines this.
std::string_view own_arm_program();

/// The schemes and keys that a program offers. It starts with the built-in ones.
class Catalogue {
 public:
  Catalogue();

  /// Each throws `std::logic_error` for a name that is taken.
  Catalogue& add(BufferScheme policy);
  Catalogue& add(FtlScheme ftl);
  Catalogue& add(Key key);
  /// Adds what `own_schemes()` gives, and lets `cpu.model=instructions` run them. Call it as
  /// `add(own_schemes(), own_arm_program())`, in a target that has had `ssdcosim_add_firmware`.
  Catalogue& add(const Schemes& own, std::string_view arm_program);

  const Schemes& schemes() const { return schemes_; }
  std::vector<Key> keys() const;

 private:
  Schemes schemes_;
  std::vector<Key> own_keys_;
};

}  // namespace ssdcosim
