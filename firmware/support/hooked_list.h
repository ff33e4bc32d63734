#pragma once

#include <ssdcosim/firmware/hal/host_cache.h>

#include <boost/intrusive/list.hpp>

namespace ssdcosim {

using ListHook =
    boost::intrusive::list_member_hook<boost::intrusive::link_mode<boost::intrusive::normal_link>>;

/// Starts to bring what `unlink` will write into the simulating machine's cache.
inline void prefetch_neighbours(const ListHook& hook) {
  using Links = boost::intrusive::list_node_traits<void*>;
  warm_host_cache(Links::get_previous(hook.this_ptr()));
  warm_host_cache(Links::get_next(hook.this_ptr()));
}

/// A list of objects that live elsewhere, linked through their member `Hook`.
template <class Node, ListHook Node::*Hook>
class HookedList
    : public boost::intrusive::list<Node, boost::intrusive::member_hook<Node, ListHook, Hook>> {
 public:
  void unlink(Node& item) { this->erase(this->iterator_to(item)); }
  void move_to_back(Node& item) {
    unlink(item);
    this->push_back(item);
  }
};

}  // namespace ssdcosim
