#pragma once

#include <deque>
#include <vector>

namespace ssdcosim {

/// Objects with stable addresses, reused without allocation. A reused one keeps its old state.
template <class Object>
class ObjectPool {
 public:
  Object& take() {
    if (free_.empty()) return objects_.emplace_back();
    Object& object = *free_.back();
    free_.pop_back();
    return object;
  }
  void give(Object& object) { free_.push_back(&object); }

 private:
  std::deque<Object> objects_;
  std::vector<Object*> free_;
};

}  // namespace ssdcosim
