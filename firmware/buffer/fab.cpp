#include <ssdcosim/firmware/buffer/ranking.h>
#include <ssdcosim/firmware/schemes.h>

namespace ssdcosim {
namespace {

/// The flash-aware buffer.
class Fab final : public GroupedPolicy<RankedGroup> {
 public:
  explicit Fab(const BufferContext& context)
      : GroupedPolicy(context), most_blocks_(context.counters["fab.most_blocks"]) {}

  void evict() override { evict_group(ranking_.take_first()); }

 private:
  void touched(RankedGroup& group, const Touch& /*touch*/, bool /*group_is_new*/) override {
    ranking_.put(group, {.pages = group.size(), .stamp = ++clock_});
    if (is_native_build) most_blocks_ = std::max<std::uint64_t>(most_blocks_, group_count());
  }
  void left(RankedGroup& group, BufferedPage& /*page*/) override {
    ranking_.shrink(group, group.size());
  }

  Ranking ranking_{hal()};
  std::uint64_t clock_ = 0;
  Counter& most_blocks_;
};

}  // namespace

BufferScheme fab_buffer() {
  BufferScheme scheme =
      describe_buffer<Fab>("fab", "evicts the block with the most pages; caches reads");
  scheme.caches_reads = true;
  return scheme;
}

}  // namespace ssdcosim
