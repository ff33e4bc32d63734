#include <ssdcosim/traces/workloads/generator.h>

#include <deque>
#include <set>
#include <utility>

namespace ssdcosim::traces {
namespace {

/// The volume is 32 reserved sectors, two copies of the FAT, the directory, and the files'
/// clusters.
class FatWorkload final : public Generator {
 public:
  FatWorkload(const Pace& pace, const FatParameters& parameters)
      : Generator(pace),
        parameters_(parameters),
        fat_sectors_(span() / cluster / entries_per_fat_sector + 1),
        directory_(reserved_sectors + 2 * fat_sectors_),
        first_cluster_((directory_ + span() / std::max(cluster, parameters.smallest_file) /
                                         entries_per_directory_sector) /
                           cluster +
                       1),
        is_used_(span() / cluster - first_cluster_) {}

 private:
  static constexpr std::uint64_t cluster = FatParameters::cluster;
  static constexpr std::uint64_t reserved_sectors = 32;
  static constexpr std::uint64_t free_count_sector = 1;
  static constexpr std::uint64_t entries_per_fat_sector = 128;
  static constexpr std::uint64_t entries_per_directory_sector = 16;
  static constexpr std::uint64_t largest_write = 128;

  struct File {
    std::uint64_t entry;
    std::vector<std::uint32_t> clusters;
  };

  Record make() override {
    if (pending_.empty()) copy_file();
    const Record record = pending_.front();
    pending_.pop_front();
    return record;
  }

  void copy_file() {
    const std::uint64_t sectors =
        parameters_.smallest_file +
        random().below(parameters_.largest_file - parameters_.smallest_file + 1);
    const std::uint64_t clusters = (sectors + cluster - 1) / cluster;
    if (static_cast<double>(used_ + clusters) >
        parameters_.fill * static_cast<double>(is_used_.size())) {
      const double kept = (1 - parameters_.churn) * static_cast<double>(used_);
      while (static_cast<double>(used_) > kept || used_ + clusters > is_used_.size()) delete_file();
      if (parameters_.files_a_sync > 0) next_free_ = 0;
    }
    File file{files_.size(), {}};
    if (!free_entries_.empty()) file.entry = free_entries_.extract(free_entries_.begin()).value();
    write_entry(file);
    for (std::uint64_t written = 0; written < sectors; written += cluster) {
      while (is_used_[next_free_]) next_free_ = (next_free_ + 1) % is_used_.size();
      is_used_[next_free_] = true;
      file.clusters.push_back(static_cast<std::uint32_t>(next_free_));
      write((first_cluster_ + next_free_) * cluster, std::min(cluster, sectors - written));
    }
    used_ += clusters;
    write_metadata(file);
    files_.push_back(std::move(file));
    if (parameters_.files_a_sync == 0 || ++copies_ % parameters_.files_a_sync != 0) return;
    for (const std::uint64_t sector : std::exchange(unsynced_, {})) write(sector, 1);
  }

  void delete_file() {
    std::swap(files_[random().below(files_.size())], files_.back());
    const File& file = files_.back();
    for (const std::uint32_t number : file.clusters) is_used_[number] = false;
    used_ -= file.clusters.size();
    free_entries_.insert(file.entry);
    write_metadata(file);
    files_.pop_back();
  }

  void write_metadata(const File& file) {
    std::set<std::uint64_t> changed;
    for (const std::uint32_t number : file.clusters)
      changed.insert((first_cluster_ + number) / entries_per_fat_sector);
    for (const std::uint64_t fat : {reserved_sectors, reserved_sectors + fat_sectors_}) {
      for (const std::uint64_t sector : changed) change(fat + sector);
    }
    write_entry(file);
    change(free_count_sector);
  }

  void write_entry(const File& file) {
    change(directory_ + file.entry / entries_per_directory_sector);
  }

  void change(std::uint64_t metadata_sector) {
    if (parameters_.files_a_sync == 0) {
      write(metadata_sector, 1);
    } else {
      unsynced_.insert(metadata_sector);
    }
  }

  /// Joins the last write if it can.
  void write(std::uint64_t first, std::uint64_t sectors) {
    if (!pending_.empty() && pending_.back().end_sector() == first &&
        pending_.back().sectors + sectors <= largest_write) {
      pending_.back().sectors += sectors;
    } else {
      pending_.push_back({Kind::write, 0, first, sectors});
    }
  }

  FatParameters parameters_;
  std::uint64_t fat_sectors_;
  std::uint64_t directory_;
  std::uint64_t first_cluster_;
  std::vector<bool> is_used_;
  std::uint64_t used_ = 0;
  std::uint64_t next_free_ = 0;
  std::vector<File> files_;
  std::set<std::uint64_t> free_entries_;
  std::uint64_t copies_ = 0;
  std::set<std::uint64_t> unsynced_;
  std::deque<Record> pending_;
};

}  // namespace

std::unique_ptr<Source> fat_workload(const Pace& pace, const FatParameters& parameters) {
  return std::make_unique<FatWorkload>(pace, parameters);
}

}  // namespace ssdcosim::traces
