#pragma once

#include <filesystem>
#include <fstream>

namespace ssdcosim {

/// A file that replaces the old one whole, or not at all. "-" is standard output.
class OutputFile {
 public:
  /// Throws `ConfigError` at once if the file cannot be written, so that no run is wasted.
  explicit OutputFile(const std::string& path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  std::ostream& stream();
  /// Writes all of it out, without replacing the old file yet. `commit` does so if need be.
  void finish();
  void commit();

 private:
  [[noreturn]] void refuse(const std::string& reason) const;

  std::filesystem::path path_;
  /// Empty for what cannot be renamed over, such as a pipe.
  std::filesystem::path draft_;
  std::ofstream file_;
  bool is_finished_ = false;
};

inline void write_whole(const std::string& path, std::string_view text) {
  OutputFile file(path);
  file.stream() << text;
  file.commit();
}

}  // namespace ssdcosim
