#include <ssdcosim/firmware/schemes.h>

namespace ssdcosim {
namespace {

class Lru final : public BufferPolicy {
 public:
  using BufferPolicy::BufferPolicy;

  void touch(const Touch& touch) override {
    if (!touch.inserted) forget(touch.page);
    by_recency_.push_back(touch.page);
  }
  void evict() override {
    evict_page(by_recency_.front());
    // Only to speed the simulator up: the FTL hears of a victim three evictions ahead.
    if (!is_native_build || by_recency_.size() < 4) return;
    const auto third = std::next(by_recency_.begin(), 2);
    pool().expect_eviction(*third);
    warm_host_cache(&*std::next(third));
  }

 private:
  void forget(BufferedPage& page) override { by_recency_.unlink(page); }

  PageList by_recency_;
};

}  // namespace

BufferScheme lru_buffer() { return describe_buffer<Lru>("lru", "evicts the least recent page"); }

}  // namespace ssdcosim
