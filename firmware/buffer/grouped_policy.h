#pragma once

#include <ssdcosim/firmware/buffer/buffer_policy.h>
#include <ssdcosim/firmware/support/object_pool.h>

#include <boost/container/small_vector.hpp>

#include <algorithm>

namespace ssdcosim {

/// The buffered pages of one block.
struct PageGroup {
  LogicalBlock block;
  /// In the order they came in, unless the policy reorders them.
  HookedList<BufferedPage, &BufferedPage::group_hook> pages;
  /// For the policy's own list of blocks.
  ListHook hook;

  std::uint32_t size() const { return static_cast<std::uint32_t>(pages.size()); }
};

using GroupList = HookedList<PageGroup, &PageGroup::hook>;

/// The core of the policies that think in blocks. `Group` is a `PageGroup` with the policy's state.
template <class Group = PageGroup>
class GroupedPolicy : public BufferPolicy {
 public:
  using BufferPolicy::BufferPolicy;

  void touch(const Touch& touch) final {
    const LogicalBlock block = pool().block_of(touch.page.page);
    hal().charge(Step::buffer_lookup);
    Group*& group = index_[block];
    if (group == nullptr) {
      group = &groups_.take();
      *group = Group();
      group->block = block;
    }
    if (touch.inserted) group->pages.push_back(touch.page);
    touched(*group, touch, touch.inserted && group->size() == 1);
  }

 protected:
  /// The page is in the group by now.
  virtual void touched(Group& group, const Touch& touch, bool group_is_new) = 0;
  /// The page is out of the group by now. A group that is left empty ends after this call.
  virtual void left(Group& group, BufferedPage& page) = 0;

  /// Null if no page of the block is buffered.
  Group* find_group(LogicalBlock block) const {
    const auto found = index_.find(block);
    return found == index_.end() ? nullptr : found->second;
  }
  std::size_t group_count() const { return index_.size(); }
  bool is_complete(const PageGroup& group) const { return group.size() == pool().block_pages(); }

  static std::uint32_t dirty_pages(const PageGroup& group) {
    return static_cast<std::uint32_t>(
        std::count_if(group.pages.begin(), group.pages.end(),
                      [](const BufferedPage& page) { return page.dirty; }));
  }

  /// Hands the group's pages, in ascending order, to `write`, and then drops them.
  template <class Writer>
  void evict_group(PageGroup& group, Writer&& write) {
    boost::container::small_vector<BufferedPage*, 128> pages;
    for (BufferedPage& page : group.pages) pages.push_back(&page);
    std::sort(pages.begin(), pages.end(),
              [](const BufferedPage* first, const BufferedPage* second) {
                return first->page < second->page;
              });
    write(Pages(pages.data(), pages.size()));
    for (BufferedPage* page : pages) drop(*page);
  }
  void evict_group(PageGroup& group) {
    evict_group(group, [this](Pages pages) { write_back(pages); });
  }

 private:
  void forget(BufferedPage& page) final {
    const auto entry = index_.find(pool().block_of(page.page));
    Group& group = *entry->second;
    group.pages.unlink(page);
    left(group, page);
    if (!group.pages.empty()) return;
    index_.erase(entry);
    groups_.give(group);
  }

  ObjectPool<Group> groups_;
  boost::unordered_flat_map<LogicalBlock, Group*> index_;
};

}  // namespace ssdcosim
