#include <ssdcosim/firmware/hal/nvram.h>
#include <ssdcosim/firmware/hal/sparse_memory.h>

#include <algorithm>

namespace ssdcosim {

void Nvram::follow(const Descriptor& descriptor) {
  const Operation operation = descriptor.operation;
  if (operation == Operation::program || operation == Operation::to_host) return;
  const Sector first(std::uint64_t{descriptor.spare.owner.value} * frame_sectors_);
  for (SectorMask left = descriptor.sectors; left != 0; left &= left - 1) {
    const auto index = static_cast<std::uint32_t>(std::countr_zero(left));
    Tag tag;
    if (operation == Operation::from_host) tag = {first + index, descriptor.spare.sequence};
    if (operation == Operation::copy) tag = tag_at(descriptor.copied_frame, index);
    tag_at(descriptor.frame, index) = tag;
  }
}

void Nvram::gather(const SparseMemory& memory, std::vector<KeptSector>& kept) {
  for (std::size_t index = 0; index < tags_.size(); ++index) {
    if (!tags_[index].sector.valid()) continue;
    kept.push_back(
        {tags_[index].sector, tags_[index].version, std::vector<Byte>(payload_bytes(payload_, 1))});
    memory.read(payload_bytes(payload_, index), kept.back().data);
  }
  tags_.clear();
  std::ranges::sort(kept, [](const KeptSector& left, const KeptSector& right) {
    return left.sector != right.sector ? left.sector < right.sector : left.version > right.version;
  });
  const auto is_same = [](const KeptSector& left, const KeptSector& right) {
    return left.sector == right.sector;
  };
  kept.erase(std::unique(kept.begin(), kept.end(), is_same), kept.end());
}

Nvram::Tag& Nvram::tag_at(Frame frame, std::uint32_t sector) {
  const std::size_t index = std::size_t{frame.value} * frame_sectors_ + sector;
  if (index >= tags_.size()) tags_.resize(index + 1);
  return tags_[index];
}

}  // namespace ssdcosim
