#include <ssdcosim/traces/workloads/generator.h>
#include <ssdcosim/traces/workloads/skew.h>

#include <algorithm>
#include <bit>
#include <utility>

namespace ssdcosim::traces {
namespace {

/// A request goes to new addresses while its kind is behind on the way to its working set.
/// Otherwise it repeats an earlier one, and recent ones are the likeliest.
class FootprintWorkload final : public Generator {
 public:
  FootprintWorkload(const Pace& pace, const FootprintParameters& parameters)
      : Generator(pace),
        parameters_(parameters),
        grain_(std::bit_floor(static_cast<std::uint64_t>(std::clamp(
            std::min(parameters.mix.reads.mean_size, parameters.mix.writes.mean_size), 1.0, 8.0)))),
        segments_(span() / segment),
        extent_(std::clamp(std::bit_floor(parameters.extent), grain_, segment)),
        distances_(std::min(parameters.length, longest_history), parameters.mix.zipf_theta),
        reads_(start(parameters.mix.reads)),
        writes_(start(parameters.mix.writes)) {}

 private:
  /// The extents that a kind can use fill segments of 1 MiB, which are scattered over the span.
  static constexpr std::uint64_t segment = 2048;
  static constexpr std::uint64_t longest_history = std::uint64_t{1} << 24;
  static constexpr std::size_t growing_extents = 16;

  struct Side {
    MixParameters::Side row;
    std::uint64_t extents;
    Scatter order;
    std::uint64_t extents_taken = 0;
    /// Where each growing extent goes on, and where it ends.
    std::array<std::pair<std::uint64_t, std::uint64_t>, growing_extents> growing{};
    std::size_t last_grown = 0;
    /// By grain.
    std::vector<bool> is_touched{};
    std::uint64_t touched_sectors = 0;
    /// The first sectors of its requests, as a ring.
    std::vector<std::uint64_t> history{};
    std::uint64_t requests = 0;
  };

  // Requests run over the ends of their extents, so a quarter more than the working set is needed.
  Side start(const MixParameters::Side& row) const {
    const std::uint64_t extents = std::clamp<std::uint64_t>(row.working_set / 4 * 5 / extent_, 1,
                                                            span() / segment * (segment / extent_));
    return {row, extents, Scatter(extents)};
  }

  Record make() override {
    const bool reads = random().chance(parameters_.mix.read_share);
    Side& side = reads ? reads_ : writes_;
    const double grains = side.row.mean_size / static_cast<double>(grain_);
    const double beyond_one = random().exponential(-1 / std::log1p(-1 / grains));
    const std::uint64_t sectors =
        std::min((1 + static_cast<std::uint64_t>(beyond_one)) * grain_, segment);
    const double progress =
        std::min(1.0, static_cast<double>(++made_) / static_cast<double>(parameters_.length));
    if (side.requests == 0 || !random().chance(side.row.sequential)) {
      const bool is_behind = static_cast<double>(side.touched_sectors) <
                             progress * static_cast<double>(side.row.working_set);
      next_ = is_behind ? new_address(side, sectors) : old_address(side);
    }
    const Record record{reads ? Kind::read : Kind::write, 0,
                        std::min(next_, (span() - sectors) / grain_ * grain_), sectors};
    next_ = record.end_sector();
    note(side, record);
    return record;
  }

  std::uint64_t new_address(Side& side, std::uint64_t sectors) {
    side.last_grown = (side.last_grown + 1 + random().below(growing_extents - 1)) % growing_extents;
    auto& [next, end] = side.growing.at(side.last_grown);
    while (next < end && is_touched(side, next)) next += grain_;
    if (next >= end) {
      const std::uint64_t start = side.order(side.extents_taken++ % side.extents) * extent_;
      next = segments_(start / segment) * segment + start % segment;
      end = next + extent_;
    }
    return std::exchange(next, next + sectors);
  }

  std::uint64_t old_address(const Side& side) {
    const std::uint64_t distance = distances_.draw(random()) % side.history.size();
    return side.history[(side.requests - 1 - distance) % longest_history];
  }

  bool is_touched(const Side& side, std::uint64_t sector) const {
    return sector / grain_ < side.is_touched.size() && side.is_touched[sector / grain_];
  }

  void note(Side& side, const Record& record) const {
    if (side.history.size() < longest_history) side.history.emplace_back();
    side.history[side.requests++ % longest_history] = record.first_sector;
    if (side.is_touched.size() < record.end_sector() / grain_)
      side.is_touched.resize(record.end_sector() / grain_);
    for (std::uint64_t grain = record.first_sector / grain_; grain < record.end_sector() / grain_;
         ++grain) {
      side.touched_sectors += side.is_touched[grain] ? 0 : grain_;
      side.is_touched[grain] = true;
    }
  }

  FootprintParameters parameters_;
  /// Sizes and addresses are multiples of this: 4 KiB, unless the mean request is smaller.
  std::uint64_t grain_;
  Scatter segments_;
  std::uint64_t extent_;
  Zipf distances_;
  Side reads_;
  Side writes_;
  std::uint64_t made_ = 0;
  std::uint64_t next_ = 0;
};

}  // namespace

std::unique_ptr<Source> footprint_workload(const Pace& pace,
                                           const FootprintParameters& parameters) {
  return std::make_unique<FootprintWorkload>(pace, parameters);
}

}  // namespace ssdcosim::traces
