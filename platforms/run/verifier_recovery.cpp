// What the host requires of a drive after a power loss.
#include <ssdcosim/platforms/run/verifier.h>

#include <algorithm>

namespace ssdcosim {

void Verifier::check_recovery(FirmwareAndMedia& recovered) {
  const std::uint64_t sectors = recovered.firmware().logical_sectors();
  std::array<std::uint64_t, chunk_sectors> tokens{};
  for (const std::uint64_t chunk : chunks_to_check(sectors)) {
    const Sector first(chunk * chunk_sectors);
    const std::uint64_t count = std::min(chunk_sectors, sectors - first.value);
    HostCommand read{CommandKind::read, first, count, reinterpret_cast<Byte*>(tokens.data())};
    recovered.execute(read);
    for (std::uint64_t index = 0; index < count; ++index)
      check_survivor(first + index, tokens.at(index));
  }
  unflushed_ = {};
}

/// Those that the host has changed, and all others or, on a large drive, an even spread of them.
std::vector<std::uint64_t> Verifier::chunks_to_check(std::uint64_t sectors) const {
  constexpr std::uint64_t most_untouched = 1 << 14;
  const std::uint64_t all = divide_up(sectors, chunk_sectors);
  std::vector<std::uint64_t> chunks;
  for (std::uint64_t chunk = 0; chunk < all; chunk += divide_up(all, most_untouched))
    chunks.push_back(chunk);
  for (const auto& entry : versions_) chunks.push_back(entry.first);
  std::ranges::sort(chunks);
  chunks.erase(std::unique(chunks.begin(), chunks.end()), chunks.end());
  return chunks;
}

void Verifier::check_survivor(Sector sector, std::uint64_t token) {
  ++checked_;
  const Change flushed{version(sector), true};
  const auto history = unflushed_.find(sector.value);
  const std::span<const Change> changes =
      history != unflushed_.end() ? history->second : std::span(&flushed, 1);
  // Both count back from the newest.
  const auto completed =
      std::find_if(changes.rbegin(), changes.rend(), std::mem_fn(&Change::was_completed));
  const auto found = std::find_if(changes.rbegin(), changes.rend(), [&](const Change& change) {
    return matches(sector, change.version, token);
  });
  if (found == changes.rend() || (promises_completed_ && found > completed)) {
    ++broken_;
    note_mismatch(sector, (promises_completed_ ? *completed : changes.front()).version, token,
                  "after a power loss, ");
  }
  if (found == changes.rend()) return;
  if (found > completed && completed->version != trimmed) ++lost_;
  if (found != changes.rbegin()) set_version(sector, found->version);
}

void Verifier::report_losses(Metrics& metrics) const {
  metrics.set_count("power.failed_commands", interrupted_);
  metrics.set_count("power.lost_sectors", lost_);
  metrics.set_count("power.broken_sectors", broken_);
}

}  // namespace ssdcosim
