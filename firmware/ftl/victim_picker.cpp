#include <ssdcosim/firmware/ftl/victim_picker.h>
#include <ssdcosim/firmware/hal/sparse_table.h>
#include <ssdcosim/firmware/support/seeded.h>

#include <boost/intrusive/list.hpp>

#include <algorithm>
#include <vector>

namespace ssdcosim {
namespace {

/// Keeps a list of candidates for each number of valid pages, longest unchanged first.
class ListedPicker : public VictimPicker {
 public:
  ListedPicker(std::uint32_t blocks, std::uint32_t block_pages)
      : nodes_(blocks), lists_(block_pages) {}

  void update(VirtualBlock block, std::uint32_t valid_pages) final {
    Node& node = nodes_[block.value];
    if (!node.is_linked()) ++size_;
    node.unlink();
    node.block = block;
    node.changed = clock_++;
    lists_[valid_pages].push_back(node);
    fewest_ = std::min(fewest_, valid_pages);
  }
  bool empty() const final { return size_ == 0; }
  VirtualBlock take() final {
    while (lists_[fewest_].empty()) ++fewest_;
    Node& node = lists_[choose_list(fewest_)].front();
    node.unlink();
    --size_;
    return node.block;
  }

 protected:
  /// No candidate has fewer valid pages than `fewest`, and one has that many.
  virtual std::uint32_t choose_list(std::uint32_t fewest) const = 0;

  std::uint32_t block_pages() const { return static_cast<std::uint32_t>(lists_.size()); }
  /// Of the list's first block, in page invalidations; 0 if it has none.
  std::uint64_t age(std::uint32_t valid_pages) const {
    return lists_[valid_pages].empty() ? 0 : clock_ - lists_[valid_pages].front().changed;
  }

 private:
  struct Node : boost::intrusive::list_base_hook<
                    boost::intrusive::link_mode<boost::intrusive::auto_unlink>> {
    VirtualBlock block;
    std::uint64_t changed = 0;
  };

  SparseTable<Node> nodes_;
  std::vector<boost::intrusive::list<Node, boost::intrusive::constant_time_size<false>>> lists_;
  std::uint32_t size_ = 0;
  std::uint32_t fewest_ = block_pages() - 1;
  std::uint64_t clock_ = 0;
};

class Greedy final : public ListedPicker {
 public:
  using ListedPicker::ListedPicker;

 private:
  std::uint32_t choose_list(std::uint32_t fewest) const override { return fewest; }
};

/// The most of age x (1 - u) / 2u, for a valid share u. Only the first of each list can win.
class CostBenefit final : public ListedPicker {
 public:
  using ListedPicker::ListedPicker;

 private:
  std::uint32_t choose_list(std::uint32_t fewest) const override {
    if (fewest == 0) return 0;
    const auto score = [this](std::uint32_t valid) {
      return static_cast<double>(age(valid)) * (block_pages() - valid) / valid;
    };
    std::uint32_t best = fewest;
    for (std::uint32_t valid = fewest + 1; valid < block_pages(); ++valid) {
      if (age(valid) > 0 && score(valid) > score(best)) best = valid;
    }
    return best;
  }
};

/// The emptiest of a few candidates drawn at random.
class Choices final : public VictimPicker {
 public:
  Choices(const Settings& settings, std::uint32_t blocks)
      : draws_(settings.count("ftl.gc_choices")),
        random_(seeded_engine(settings, RandomUse::victims)),
        states_(blocks) {}

  void update(VirtualBlock block, std::uint32_t valid_pages) override {
    State& state = states_[block.value];
    if (!state.listed) candidates_.push_back(block);
    state = {valid_pages, true};
  }
  bool empty() const override { return candidates_.empty(); }
  VirtualBlock take() override {
    VirtualBlock* best = nullptr;
    for (std::uint32_t draw = 0; draw < draws_; ++draw) {
      VirtualBlock& drawn =
          candidates_[random_below(random_, static_cast<std::uint32_t>(candidates_.size()))];
      if (best == nullptr || states_[drawn.value].valid_pages < states_[best->value].valid_pages)
        best = &drawn;
    }
    const VirtualBlock victim = std::exchange(*best, candidates_.back());
    candidates_.pop_back();
    states_[victim.value].listed = false;
    return victim;
  }

 private:
  struct State {
    std::uint32_t valid_pages = 0;
    bool listed = false;
  };

  std::uint32_t draws_;
  std::mt19937_64 random_;
  SparseTable<State> states_;
  std::vector<VirtualBlock> candidates_;
};

}  // namespace

std::unique_ptr<VictimPicker> make_victim_picker(const Settings& settings, std::uint32_t blocks,
                                                 std::uint32_t block_pages) {
  const std::string_view name = settings.word("ftl.gc");
  if (name == "cost-benefit") return std::make_unique<CostBenefit>(blocks, block_pages);
  if (name == "d-choices") return std::make_unique<Choices>(settings, blocks);
  return std::make_unique<Greedy>(blocks, block_pages);
}

}  // namespace ssdcosim
