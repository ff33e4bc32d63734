// The firmware's part. It is built both natively and for ARM, so it cannot use SystemC.
#include <ssdcosim/firmware/schemes.h>

using namespace ssdcosim;

/// Clean-first LRU (Park et al., CASES 2006). Within a window of the least recent pages, clean ones
/// leave before dirty ones.
class Cflru final : public BufferPolicy {
 public:
  explicit Cflru(const BufferContext& context)
      : BufferPolicy(context),
        window_(context.settings.number("cflru.window")),
        spared_(context.counters["cflru.dirty_pages_spared"]) {}

  void touch(const Touch& touch) override {
    if (!touch.inserted) forget(touch.page);
    enter(working, touch.page);
  }

  void evict() override {
    const auto window = static_cast<std::size_t>(window_ * pool().size());
    while (lists_[clean].size() + lists_[dirty].size() < std::max<std::size_t>(1, window)) {
      BufferedPage& oldest = lists_[working].front();
      forget(oldest);
      enter(oldest.dirty ? dirty : clean, oldest);
    }
    if (!lists_[clean].empty() && !lists_[dirty].empty()) ++spared_;
    evict_page(lists_[lists_[clean].empty() ? dirty : clean].front());
  }

 private:
  enum List : std::uint64_t { working, clean, dirty };

  void enter(List list, BufferedPage& page) {
    page.stamp = list;
    lists_[list].push_back(page);
  }
  void forget(BufferedPage& page) override { lists_[page.stamp].unlink(page); }

  double window_;
  Counter& spared_;
  /// Least recent first. The window is the last two.
  std::array<PageList, 3> lists_;
};

Schemes ssdcosim::own_schemes() {
  BufferScheme cflru = describe_buffer<Cflru>("cflru", "evicts clean pages first");
  cflru.caches_reads = true;
  return {.buffers = {cflru}, .ftls = {}};
}
