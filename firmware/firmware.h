#pragma once

#include <ssdcosim/firmware/buffer/no_buffer.h>
#include <ssdcosim/firmware/ftl/merge_ledger.h>
#include <ssdcosim/firmware/partition/partition.h>
#include <ssdcosim/firmware/schemes.h>

#include <optional>

namespace ssdcosim {

class ZonedNamespace;

/// The drive's firmware: buffer, FTL and volume, as the settings choose them.
class Firmware final : public Program {
 public:
  /// Throws `ConfigError` if the settings cannot work.
  Firmware(Hal& hal, const Settings& settings, const Schemes& schemes);
  ~Firmware() override;

  void handle(HostCommand& command) override;
  void expect(const HostCommand& command) const override;
  bool has_idle_work() const override;
  void do_idle_work() override;

  std::uint32_t logical_pages() const { return shape_.logical_pages; }
  /// The addresses that the host can use, which include the gaps between zones.
  std::uint64_t logical_sectors() const {
    if (zoned_) return zones_.count * zones_.size;
    return std::uint64_t{shape_.logical_pages} * hal_.geometry().sectors_per_page();
  }
  bool starts_full() const { return start_state_ != "none"; }
  const ZoneShape& zones() const { return zones_; }
  std::uint32_t placement_handles() const { return placement_handles_; }
  /// Null without a buffer.
  const BufferPool* buffer_pool() const { return pool_.get(); }

  /// Brings a blank drive to the state that `run.precondition` asks for, and starts the counters.
  /// The HAL must be on the functional backend, over this array.
  void precondition(const Settings& settings, NandArray& array);
  /// Starts the counters again, as after a warm-up.
  void start_measuring();

  /// How many commands had come when the drive turned read-only, if it has.
  std::optional<std::uint64_t> read_only_after() const { return read_only_after_; }

  void report(Metrics& metrics) const;

 private:
  Buffer& buffer() { return cached_ ? static_cast<Buffer&>(*cached_) : direct_; }
  void make_buffer(const Settings& settings, const BufferScheme& scheme);
  /// Of an ordinary drive. Returns what the completion has to wait for.
  Durability carry_out(HostCommand& command);
  std::uint64_t pages_touched(const HostCommand& command) const;
  void trim(const HostCommand& command);
  void use_first_handle(HostCommand& command);
  void notice_read_only();

  Hal& hal_;
  Counters counters_;
  FtlScheme scheme_;
  /// As in `run.precondition`, but never auto.
  std::string start_state_;
  std::uint32_t placement_handles_;
  std::uint32_t staging_frames_;
  Volume volume_;
  ZoneShape zones_;
  FtlShape shape_;
  /// Pages in a block as the buffer groups them.
  std::uint32_t block_pages_;
  std::unique_ptr<MapJournal> journal_;
  std::unique_ptr<Ftl> ftl_;
  NoBuffer direct_;
  std::unique_ptr<BufferPool> pool_;
  std::unique_ptr<PageBuffer> cached_;
  std::unique_ptr<Partition> partition_;
  /// It takes the place of the buffer.
  std::unique_ptr<ZonedNamespace> zoned_;
  MergeLedger merges_{counters_};
  /// The figures under "start.".
  Metrics start_;
  std::uint64_t commands_ = 0;
  std::uint64_t bytes_written_ = 0;
  std::optional<std::uint64_t> read_only_after_;
  std::uint64_t& pages_read_ = counters_["buffer.read_pages"];
  std::uint64_t& pages_written_ = counters_["buffer.write_pages"];
  std::uint64_t& read_hits_ = counters_["buffer.read_hits"];
  std::uint64_t& write_hits_ = counters_["buffer.write_hits"];
};

}  // namespace ssdcosim
