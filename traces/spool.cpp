#include <ssdcosim/traces/spool.h>

#include <unistd.h>

namespace ssdcosim::traces {

void Spool::add(const Record& record) {
  // The folder for temporary files may be in memory.
  constexpr std::uint64_t most_batches = (std::uint64_t{256} << 20) / sizeof(Packed) / batch_size;
  if (!is_whole_) return;
  last_.push_back({record.first_sector, record.time.count(),
                   static_cast<std::uint32_t>(record.sectors),
                   static_cast<std::uint16_t>(record.device), record.kind, record.placement});
  if (last_.size() < batch_size) return;
  if (!file_) file_ = temporary_file();
  const std::span<const std::byte> bytes = std::as_bytes(std::span(last_));
  is_whole_ = file_ && ++batches_ <= most_batches &&
              write(fileno(file_.get()), bytes.data(), bytes.size()) == std::ssize(bytes);
  if (!is_whole_) file_.reset();
  last_.clear();
}

bool Spool::Reader::next(Record& record) {
  if (position_ == batch_.size()) {
    if (batches_ < spool_->batches_) {
      batch_.resize(batch_size);
      constexpr std::size_t bytes = batch_size * sizeof(Packed);
      if (pread(fileno(spool_->file_.get()), batch_.data(), bytes,
                static_cast<off_t>(batches_ * bytes)) != bytes)
        throw TraceError("cannot read a temporary file back; set TMPDIR to another folder");
    } else {
      batch_ = batches_ == spool_->batches_ ? spool_->last_ : std::vector<Packed>();
    }
    ++batches_;
    position_ = 0;
    if (batch_.empty()) return false;
  }
  const Packed& packed = batch_[position_++];
  record = {
      packed.kind,     packed.device, packed.first_sector, packed.sectors, Picoseconds(packed.time),
      packed.placement};
  return true;
}

}  // namespace ssdcosim::traces
