#pragma once

#include <ssdcosim/firmware/support/hooked_list.h>

#include <array>
#include <cstddef>

namespace ssdcosim {

/// An LRU stack that can also take a node a third or two thirds of the way down, in constant time.
class YardstickStack {
 public:
  struct Node {
    ListHook hook;
    std::size_t third = 0;
  };

  /// Puts the node at the top of a third: 0 is the stack's top, 1 and 2 are the yardsticks.
  void insert(Node& node, std::size_t third) {
    if (third > 0) rebalance();
    node.third = third;
    thirds_[third].push_front(node);
  }
  void insert_at_bottom(Node& node) {
    node.third = 2;
    thirds_[2].push_back(node);
  }
  void remove(Node& node) { thirds_[node.third].unlink(node); }
  Node& bottom() {
    rebalance();
    return thirds_[2].back();
  }

 private:
  std::size_t size() const { return thirds_[0].size() + thirds_[1].size() + thirds_[2].size(); }

  /// Each change to the stack moves a yardstick by at most one node.
  void rebalance() {
    const std::size_t top = size() / 3;
    const std::size_t above_bottom = 2 * size() / 3;
    while (thirds_[0].size() > top) sink(0);
    while (thirds_[0].size() + thirds_[1].size() < above_bottom) raise(2);
    while (thirds_[0].size() < top) raise(1);
    while (thirds_[0].size() + thirds_[1].size() > above_bottom) sink(1);
  }
  void sink(std::size_t from) {
    Node& node = thirds_[from].back();
    remove(node);
    thirds_[++node.third].push_front(node);
  }
  void raise(std::size_t from) {
    Node& node = thirds_[from].front();
    remove(node);
    thirds_[--node.third].push_back(node);
  }

  std::array<HookedList<Node, &Node::hook>, 3> thirds_;
};

}  // namespace ssdcosim
