#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ssdcosim {

/// The firmware's ARM executable, as our own build has linked it.
class ArmProgram {
 public:
  struct Segment {
    std::uint32_t address;
    /// The rest of its size is zeros.
    std::string_view bytes;
    std::uint32_t size;
  };
  struct Function {
    std::uint32_t address;
    std::string_view symbol;
    /// As firmware/arm/layers.ld names it, or "library".
    std::string_view layer;

    std::string name() const;
    /// Of the C or C++ library, Boost or fmt, wherever the compiler has put it.
    bool is_library() const;
    /// Work that a real drive does not have.
    bool is_simulators() const;
  };

  /// The file must outlast it.
  explicit ArmProgram(std::string_view file);

  std::string_view file() const { return file_; }
  std::uint32_t entry() const { return entry_; }
  const Segment& code() const { return code_; }
  const Segment& data() const { return data_; }
  /// The address and the number of the program's headers, which its C library looks for.
  std::pair<std::uint32_t, std::uint32_t> headers() const { return headers_; }
  /// Of the firmware's own layers, for all schemes.
  std::uint32_t firmware_bytes() const { return firmware_bytes_; }

  /// By ascending address.
  std::span<const Function> functions() const { return functions_; }
  std::size_t index_at(std::uint32_t address) const;
  std::size_t index_of(std::string_view symbol) const;

 private:
  std::string_view file_;
  std::uint32_t entry_ = 0;
  Segment code_{};
  Segment data_{};
  std::pair<std::uint32_t, std::uint32_t> headers_;
  std::uint32_t firmware_bytes_ = 0;
  std::vector<Function> functions_;
};

}  // namespace ssdcosim
