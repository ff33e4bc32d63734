#pragma once

#include <boost/circular_buffer.hpp>

namespace ssdcosim {

/// A ring that grows. Unlike `std::deque` it does not allocate as items pass through.
template <class Item>
class Fifo : public boost::circular_buffer<Item> {
 public:
  void push_back(const Item& item) {
    if (this->full()) [[unlikely]]
      this->set_capacity(2 * this->size() + 16);
    boost::circular_buffer<Item>::push_back(item);
  }
};

}  // namespace ssdcosim
