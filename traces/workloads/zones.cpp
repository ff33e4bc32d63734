#include <ssdcosim/traces/workloads/generator.h>

#include <algorithm>

namespace ssdcosim::traces {
namespace {

class ZoneWorkload final : public Generator {
 public:
  ZoneWorkload(const Pace& pace, const ZoneParameters& parameters)
      : Generator(pace),
        parameters_(parameters),
        writers_(parameters.zones, {0, parameters.zone_capacity}) {}

 private:
  struct Writer {
    std::uint64_t start;
    std::uint64_t written;
  };

  // The writers keep in step, so the zone that is next in order is never still being written.
  Record make() override {
    Writer& writer = writers_[turn_];
    if (writer.written == parameters_.zone_capacity) {
      const std::uint64_t zones = span() / parameters_.zone_size;
      writer = {taken_ % zones * parameters_.zone_size, 0};
      if (taken_++ >= zones || parameters_.starts_full)
        return {Kind::zone_reset, 0, writer.start, 0};
    }
    turn_ = (turn_ + 1) % writers_.size();
    const std::uint64_t offset = writer.written;
    const std::uint64_t sectors =
        std::min(parameters_.request_size, parameters_.zone_capacity - offset);
    writer.written += sectors;
    if (parameters_.appends) return {Kind::zone_append, 0, writer.start, sectors};
    return {Kind::write, 0, writer.start + offset, sectors};
  }

  ZoneParameters parameters_;
  std::vector<Writer> writers_;
  std::size_t turn_ = 0;
  std::uint64_t taken_ = 0;
};

class WithinZones final : public Source {
 public:
  WithinZones(std::unique_ptr<Source> source, std::uint64_t size, std::uint64_t capacity)
      : source_(std::move(source)), size_(size), capacity_(capacity) {}

  bool next(Record& record) override {
    if (!source_->next(record)) return false;
    const std::uint64_t latest = capacity_ - std::min(capacity_, record.sectors);
    record.first_sector =
        record.first_sector / capacity_ * size_ + std::min(record.first_sector % capacity_, latest);
    return true;
  }

 private:
  std::unique_ptr<Source> source_;
  std::uint64_t size_;
  std::uint64_t capacity_;
};

}  // namespace

std::unique_ptr<Source> zone_workload(const Pace& pace, const ZoneParameters& parameters) {
  return std::make_unique<ZoneWorkload>(pace, parameters);
}

std::unique_ptr<Source> within_zones(std::unique_ptr<Source> source, std::uint64_t zone_size,
                                     std::uint64_t zone_capacity) {
  return std::make_unique<WithinZones>(std::move(source), zone_size, zone_capacity);
}

}  // namespace ssdcosim::traces
