#include <ssdcosim/platforms/run/verifier.h>

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

namespace ssdcosim {
namespace {

constexpr std::uint64_t version_mask = (std::uint64_t{1} << token_version_bits) - 1;
constexpr Byte no_data_yet = 0xee;

std::string describe_token(std::uint64_t token) {
  if (token == 0) return "zeros";
  if (token == ~std::uint64_t{0}) return "an erased page";
  return fmt::format("version {} of sector {}", token & version_mask,
                     (token >> token_version_bits) - 1);
}

}  // namespace

void Verifier::submit(Request& request) {
  const bool has_data = request.kind == CommandKind::read || request.kind == CommandKind::write;
  request.data.assign(has_data ? payload_bytes(Payload::token, request.sectors) : 0, no_data_yet);
  if (request.kind != CommandKind::write) return;
  for (std::uint64_t i = 0; i < request.sectors; ++i) {
    const std::uint64_t token = make_token(request.first + i, version_of(request));
    std::memcpy(&request.data[i * sizeof token], &token, sizeof token);
  }
}

void Verifier::complete(Request& request) {
  if (request.serial != next_serial_) {
    early_.emplace(request.serial, request);
    return;
  }
  retire(request);
  while (!early_.empty() && early_.begin()->first == next_serial_) {
    retire(early_.begin()->second);
    early_.erase(early_.begin());
  }
}

void Verifier::read_back(FirmwareAndMedia& drive) {
  drive.use_functional_backend();
  std::vector<std::uint64_t> chunks;
  for (const auto& entry : versions_) chunks.push_back(entry.first);
  std::sort(chunks.begin(), chunks.end());
  std::vector<Byte> data;
  for (const std::uint64_t chunk : chunks) {
    SectorMask touched = 0;
    const Chunk& versions = *versions_[chunk];
    for (std::uint32_t i = 0; i < chunk_sectors; ++i) {
      if (versions[i] != untouched) touched |= sector_range(i, 1);
    }
    for_each_run(touched, [&](std::uint32_t first, std::uint32_t count) {
      data.assign(payload_bytes(Payload::token, count), no_data_yet);
      HostCommand command{CommandKind::read, Sector(chunk * chunk_sectors + first), count,
                          data.data()};
      drive.execute(command);
      check(command.first, data);
      read_back_ += count;
    });
  }
}

void Verifier::report(Metrics& metrics) const {
  metrics.set_count("verify.checked", checked_);
  metrics.set_count("verify.read_back", read_back_);
  metrics.set_count("verify.mismatches", mismatches_);
  if (mismatches_ > 0) metrics.set("verify.first_mismatch", first_mismatch_);
}

std::uint32_t Verifier::version_of(const Request& request) {
  return static_cast<std::uint32_t>(request.serial % version_mask + 1);
}

void Verifier::retire(const Request& request) {
  ++next_serial_;
  if (request.refused) return;
  if (request.kind == CommandKind::read) check(request.first, request.data);
  if (request.kind == CommandKind::write)
    set_versions(request.first, request.sectors, version_of(request));
  if (request.kind == CommandKind::trim) {
    // The drive trims whole pages only.
    const std::uint64_t first =
        divide_up(request.first.value, sectors_per_page_) * sectors_per_page_;
    const std::uint64_t end =
        (request.first.value + request.sectors) / sectors_per_page_ * sectors_per_page_;
    if (first < end) set_versions(Sector(first), end - first, trimmed);
  }
}

void Verifier::set_versions(Sector first, std::uint64_t sectors, std::uint32_t version) {
  for (std::uint64_t sector = first.value; sector < first.value + sectors; ++sector) {
    std::unique_ptr<Chunk>& chunk = versions_[sector / chunk_sectors];
    if (!chunk) chunk = std::make_unique<Chunk>();
    (*chunk)[sector % chunk_sectors] = version;
  }
}

void Verifier::check(Sector first, std::span<const Byte> data) {
  for (std::uint64_t i = 0; i < data.size() / sizeof(std::uint64_t); ++i, ++checked_) {
    std::uint64_t token = 0;
    std::memcpy(&token, &data[i * sizeof token], sizeof token);
    if (token == expected(first + i) || mismatches_++ > 0) continue;
    first_mismatch_ = fmt::format("sector {} should hold {} but holds {}", first.value + i,
                                  describe_token(expected(first + i)), describe_token(token));
  }
}

std::uint64_t Verifier::expected(Sector sector) const {
  const auto chunk = versions_.find(sector.value / chunk_sectors);
  const std::uint32_t version =
      chunk == versions_.end() ? untouched : (*chunk->second)[sector.value % chunk_sectors];
  if (version == trimmed || (version == untouched && !starts_full_)) return 0;
  return make_token(sector, version);
}

}  // namespace ssdcosim
