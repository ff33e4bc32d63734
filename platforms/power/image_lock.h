#pragma once

#include <filesystem>

namespace ssdcosim {

/// The right to replace an image. It is a lock on the draft of the new one, so a writer that is
/// killed leaves only a draft that the next one takes over.
class ImageLock {
 public:
  /// Throws `ConfigError` if another writer has it, or the draft cannot be made.
  explicit ImageLock(std::filesystem::path image);
  ~ImageLock();
  ImageLock(const ImageLock&) = delete;
  ImageLock& operator=(const ImageLock&) = delete;

  const std::filesystem::path& draft() const { return draft_; }
  /// Puts the draft in the image's place, once it is safe on the disk.
  void commit();
  [[noreturn]] void refuse_writing() const;

 private:
  void take(int descriptor) const;
  void close_all();

  std::filesystem::path image_;
  std::filesystem::path draft_;
  int draft_descriptor_ = -1;
  int image_descriptor_ = -1;
  bool owns_draft_ = false;
};

}  // namespace ssdcosim
