#include <ssdcosim/firmware/metrics.h>

#include <algorithm>
#include <stdexcept>

namespace ssdcosim {
namespace {

template <class Entries>
auto find_path(Entries& entries, std::string_view path) {
  return std::find_if(entries.begin(), entries.end(),
                      [path](const auto& entry) { return entry.first == path; });
}

}  // namespace

void Metrics::set(std::string_view path, Value value) {
  const auto entry = find_path(entries_, path);
  if (entry == entries_.end()) {
    entries_.emplace_back(path, std::move(value));
  } else {
    entry->second = std::move(value);
  }
}

void Metrics::set_ratio(std::string_view path, double part, double whole) {
  set(path, whole > 0 ? part / whole : 0.0);
}

const Metrics::Value* Metrics::find(std::string_view path) const {
  const auto entry = find_path(entries_, path);
  return entry == entries_.end() ? nullptr : &entry->second;
}

std::optional<double> Metrics::number_in(const Value& value) {
  if (const auto* count = std::get_if<std::uint64_t>(&value)) return static_cast<double>(*count);
  if (const auto* real = std::get_if<double>(&value)) return *real;
  return std::nullopt;
}

double Metrics::number(std::string_view path) const {
  const Value* value = find(path);
  if (const std::optional<double> found = value != nullptr ? number_in(*value) : std::nullopt)
    return *found;
  throw std::out_of_range("the result has no number at " + std::string(path));
}

void Timeline::sample(double value) {
  constexpr std::size_t most_samples = 256;
  if (samples_.size() == most_samples) {
    for (std::size_t i = 0; i < most_samples / 2; ++i) samples_[i] = samples_[2 * i];
    samples_.resize(most_samples / 2);
    stride_ *= 2;
  }
  samples_.push_back(value);
}

void Timeline::report(Metrics& metrics, const std::string& path) const {
  metrics.set_ratio(path + ".mean", sum_, static_cast<double>(requests_));
  metrics.set(path + ".final", last_);
  metrics.set_count(path + ".requests_per_sample", stride_);
  metrics.set(path + ".samples", samples_);
}

Counter& Counters::operator[](std::string_view path) {
  const auto counter = find_path(counters_, path);
  return counter == counters_.end() ? counters_.emplace_back(path, 0).second : counter->second;
}

Timeline& Counters::timeline(std::string path) {
  const auto known = find_path(timelines_, path);
  return known == timelines_.end() ? timelines_.emplace_back(std::move(path), Timeline()).second
                                   : known->second;
}

void Counters::reset() {
  for (auto& counter : counters_) counter.second = 0;
  for (auto& timeline : timelines_) timeline.second = {};
}

void Counters::report(Metrics& metrics) const {
  for (const auto& [path, count] : counters_) metrics.set_count(path, count);
  for (const auto& [path, timeline] : timelines_) timeline.report(metrics, path);
}

}  // namespace ssdcosim
