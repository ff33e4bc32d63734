#include <ssdcosim/firmware/partition/partition.h>

#include <algorithm>

namespace ssdcosim {
namespace {

/// The paper's bitmap is 128 KiB of 8 MiB.
constexpr std::uint64_t budget_per_bitmap_byte = 64;
/// A step suits the budget, and could take all that a small part has.
constexpr double largest_loss = 0.125;
/// A log is judged once it has opened so many blocks, or has failed to for so many intervals.
constexpr std::uint64_t least_turns = 4;
constexpr std::uint32_t longest_wait = 100;

}  // namespace

Partition::Partition(Hal& hal, const Settings& settings, ResizableMap& map, Counters& counters)
    : hal_(hal),
      map_(map),
      limits_(map.map_limits()),
      page_size_(hal.geometry().page_size),
      budget_(settings.bytes("partition.size")),
      usable_(budget_),
      ghost_buffer_(hal),
      ratio_(counters.timeline("partition.map_ratio")) {
  const bool adaptive = settings.word("partition.policy") == "adaptive";
  const double reach = adaptive ? settings.number("partition.ghost_reach") : 0;
  const auto ghost_bytes = [&](std::uint64_t budget) -> std::uint64_t {
    if (!adaptive) return 0;
    return budget / budget_per_bitmap_byte +
           divide_up(static_cast<std::uint64_t>(reach * static_cast<double>(budget)), page_size_) *
               GhostBuffer::entry_bytes;
  };
  const std::uint64_t working_minimum = limits_.least + page_size_;
  usable_ -= std::min(budget_, ghost_bytes(budget_));
  if (usable_ < working_minimum) {
    std::uint64_t least = working_minimum;
    while (least - ghost_bytes(least) < working_minimum) ++least;
    settings.refuse("partition.size", "the buffer and the mapping both need room: use at least " +
                                          format_bytes(least));
  }
  limits_.most = std::min(limits_.most, usable_ - page_size_);
  map_bytes_ = settings.number("partition.map_ratio") * static_cast<double>(usable_);
  if (adaptive) {
    ghost_map_.emplace(hal, settings, budget_ / budget_per_bitmap_byte);
    interval_ = settings.count("partition.interval");
    reach_ = reach * static_cast<double>(usable_);
    memory_ = settings.number("partition.memory");
    counts_batching_ = settings.flag("partition.count_batching");
    step_ = static_cast<double>(std::max(limits_.unit, settings.amount("partition.step", budget_)));
    largest_step_ =
        std::max(step_, static_cast<double>(settings.amount("partition.largest_step", budget_)));
  }
  split(map_bytes_);
}

void Partition::start(PageBuffer& buffer, std::uint32_t block_pages) {
  ghost_buffer_.group_by(block_pages);
  buffer_ = &buffer;
  padding_ = hal_.time_ever(Cause::padding);
  if (ghost_map_) {
    map_.attach(*ghost_map_);
    buffer.attach(ghost_buffer_);
    turns_ = map_.log_turns();
    log_limit_ = map_bytes_;
  }
  split(turns_ ? std::min(map_bytes_, static_cast<double>(map_.map_bytes_used()) + 2 * step_)
               : map_bytes_);
}

void Partition::end_request() {
  ratio_.record(map_bytes_ / static_cast<double>(usable_));
  if (turns_) lend_unused_log_room();
  if (!ghost_map_ || ++requests_ % interval_ != 0) return;
  if (turns_) {
    tune_log();
  } else {
    tune_cache();
  }
}

void Partition::report(Metrics& metrics) const {
  metrics.set_count("partition.ghost_bytes", budget_ - usable_);
}

Partition::Benefits Partition::take_benefits() {
  const ProfitFactors factors = map_.profit_factors();
  // A few hits in a ghost that is nearly empty say little about a whole step.
  const auto benefit = [this](GhostHits hits, double read_factor, double write_factor,
                              double bytes) {
    return std::max(0.0, hits.reads * read_factor + hits.writes * write_factor) /
           std::max({bytes, reach_ / 3, 1.0});
  };
  const MapLimits limits = map_.map_limits();
  const double batching = map_.take_batching_seconds() / map_bytes_;
  const double of_map = (counts_batching_ ? batching : 0) +
                        benefit(ghost_map_->take_hits(), factors.map_read, factors.map_write,
                                static_cast<double>(ghost_map_->bits_set()) * limits.ghost_entry);
  // A block that had stayed would have been padded once less.
  const Time padding = hal_.time_ever(Cause::padding);
  const double regrouping = ghost_buffer_.take_returning_share() *
                            seconds(padding - std::exchange(padding_, padding)) /
                            std::max(1.0, reach_);
  return {of_map, (counts_batching_ ? regrouping : 0) +
                      benefit(ghost_buffer_.take_hits(), factors.buffer_read, factors.buffer_write,
                              static_cast<double>(ghost_buffer_.size() * page_size_))};
}

void Partition::tune_cache() {
  Benefits latest = take_benefits();
  // More room is of no use to a cache that leaves much of its own empty.
  if (static_cast<double>(map_.map_bytes_used() + limits_.unit) + 2 * largest_step_ <= map_bytes_)
    benefits_.of_map = latest.of_map = 0;
  if (const double size = stepped(latest);
      size != map_bytes_ || benefits_.of_map != benefits_.of_buffer)
    split(size);
}

// A log that is filling new room reclaims nothing, and one that is cut back reclaims in a burst.
// Neither says what room is worth, so both are left out of the benefits.
void Partition::tune_log() {
  const ResizableMap::LogTurns now = map_.log_turns().value_or(ResizableMap::LogTurns());
  const ResizableMap::LogTurns before = turns_.value_or(now);
  const std::uint64_t opened = now.opened - before.opened;
  if (++intervals_waited_ < longest_wait && opened < least_turns) return;
  const Benefits sums = take_benefits();
  if (opened < least_turns || now.reused - before.reused >= opened) {
    log_limit_ =
        std::min(stepped({sums.of_map / intervals_waited_, sums.of_buffer / intervals_waited_}),
                 static_cast<double>(limits_.most));
    if (log_limit_ < map_bytes_) split(log_limit_);
    map_.take_batching_seconds();
  }
  turns_ = map_.log_turns();
  intervals_waited_ = 0;
}

void Partition::lend_unused_log_room() {
  const auto used = static_cast<double>(map_.map_bytes_used());
  if (map_bytes_ < log_limit_ && used + step_ >= map_bytes_)
    split(std::min(log_limit_, used + 2 * step_));
}

/// Algorithm 1 of the adaptive partitioning paper.
double Partition::stepped(Benefits latest) {
  hal_.charge(Step::choose_block);
  const double of_map = benefits_.of_map = benefits_.of_map * memory_ + latest.of_map;
  const double of_buffer = benefits_.of_buffer = benefits_.of_buffer * memory_ + latest.of_buffer;
  if (of_map == of_buffer) return map_bytes_;
  const auto [lesser, greater] = std::minmax(of_map, of_buffer);
  const bool map_grows = of_map > of_buffer;
  const double loser = map_grows ? static_cast<double>(usable_) - map_bytes_ : map_bytes_;
  const double step = std::min(loser * largest_loss, greater * step_ >= lesser * largest_step_
                                                         ? largest_step_
                                                         : step_ * greater / lesser);
  return map_grows ? map_bytes_ + step : map_bytes_ - step;
}

void Partition::split(double map_bytes) {
  const bool map_grows = map_bytes > map_bytes_;
  map_bytes_ =
      std::clamp(map_bytes, static_cast<double>(limits_.least), static_cast<double>(limits_.most));
  const auto bytes = static_cast<std::uint64_t>(map_bytes_);
  // The part that shrinks goes first, so that the two never exceed the budget.
  if (!map_grows) map_.resize_map(bytes);
  if (buffer_ != nullptr) buffer_->resize(slots_beside(bytes));
  if (map_grows) map_.resize_map(bytes);
  if (!ghost_map_) return;

  ghost_buffer_.set_capacity(divide_up(static_cast<std::uint64_t>(reach_), page_size_));
  ghost_map_->set_capacity(
      static_cast<std::uint64_t>(std::ceil(reach_ / map_.map_limits().ghost_entry)));
}

}  // namespace ssdcosim
