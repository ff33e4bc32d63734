#include <ssdcosim/traces/formats/block_events.h>
#include <ssdcosim/traces/formats/event_logs.h>
#include <ssdcosim/traces/text/byte_stream.h>

#include <boost/endian/conversion.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <map>
#include <optional>

namespace ssdcosim::traces {
namespace {

constexpr bool is_magic(std::uint32_t word) { return word >> 8 == 0x656174; }

template <class Number>
Number load(std::string_view bytes, std::size_t offset, bool swapped) {
  Number value = 0;
  std::memcpy(&value, &bytes[offset], sizeof value);
  return swapped ? boost::endian::endian_reverse(value) : value;
}

/// Merges the CPUs' files by time.
class BlktraceParser final : public Parser {
 public:
  BlktraceParser(const std::vector<std::shared_ptr<InputFile>>& files, char action) {
    if (action != 'Q') action_code_ = action == 'D' ? issue_code : 8;
    for (const std::shared_ptr<InputFile>& file : files) cpus_.push_back({open_bytes(file)});
  }

  bool next(Entry& entry) override {
    Cpu* first = earliest();
    for (; first != nullptr && !is_request(*first->event); first = earliest()) first->event.reset();
    if (first == nullptr) return false;
    position_ = first->records * cpus_.size() + static_cast<std::uint64_t>(first - cpus_.data());
    const Event event = *first->event;
    device_ = name_of(event.device);
    entry = {Kind::flush, device_, 0, 0, Timestamp{event.time} * 1000};
    first->event->categories &= ~flush_bit;
    if ((event.categories & flush_bit) == 0 || event.bytes == 0) first->event.reset();
    if ((event.categories & flush_bit) != 0) return true;

    entry.kind = (event.categories & write_bit) != 0 ? Kind::write : Kind::read;
    if ((event.categories & discard_bit) != 0) entry.kind = Kind::trim;
    if (entry.set_extent(event.sector, sector_bytes, event.bytes, 1) != nullptr) {
      throw BadRecord(
          fmt::format("{}: the sector {} is past 1 EiB", place(position_), event.sector));
    }
    return true;
  }

  std::uint64_t position() const override { return position_; }
  std::string place(std::uint64_t position) const override {
    return fmt::format("{}, record {}", cpus_[position % cpus_.size()].bytes->name(),
                       position / cpus_.size());
  }

 private:
  static constexpr std::size_t record_size = 48;
  static constexpr std::uint32_t version = 7;
  static constexpr std::uint32_t requeue_code = 6;
  static constexpr std::uint32_t issue_code = 7;
  static constexpr std::uint32_t write_bit = 1 << 1;
  static constexpr std::uint32_t flush_bit = 1 << 2;
  static constexpr std::uint32_t pass_through_bit = 1 << 9;
  static constexpr std::uint32_t notify_bit = 1 << 10;
  static constexpr std::uint32_t discard_bit = 1 << 13;

  struct Event {
    std::uint64_t time;
    std::uint64_t sector;
    std::uint32_t bytes;
    std::uint32_t categories;
    std::uint32_t device;
    /// 0 once it is known to be a request.
    std::uint32_t code;
  };
  struct Cpu {
    std::unique_ptr<ByteStream> bytes;
    std::uint64_t records = 0;
    std::optional<Event> event{};
  };

  static std::string name_of(std::uint32_t device) {
    return fmt::format("{},{}", device >> 20, device & 0xfffff);
  }

  /// The CPU whose event is next. Null at the end.
  Cpu* earliest() {
    Cpu* first = nullptr;
    for (Cpu& cpu : cpus_) {
      if (!cpu.event) cpu.event = read_event(cpu);
      if (cpu.event && (first == nullptr || cpu.event->time < first->event->time)) first = &cpu;
    }
    return first;
  }

  bool is_request(Event& event) {
    const std::uint32_t code = std::exchange(event.code, 0);
    return (code != requeue_code && code != issue_code) ||
           requeues_.is_new(code == issue_code ? 'D' : 'R', name_of(event.device), event.sector);
  }

  /// The next one with our action, or a requeue of one, and something to replay.
  std::optional<Event> read_event(Cpu& cpu) const {
    for (std::string_view bytes; !(bytes = cpu.bytes->peek(record_size)).empty();) {
      const auto place = [&] {
        return fmt::format("{}, record {}", cpu.bytes->name(), cpu.records);
      };
      ++cpu.records;
      if (bytes.size() >= record_size && !is_blktrace(bytes))
        throw TraceError(place() +
                         ": this is no blktrace record; give the file as blktrace wrote it");
      const bool swapped =
          bytes.size() >= record_size && !is_magic(load<std::uint32_t>(bytes, 0, false));
      const std::size_t size =
          record_size + (bytes.size() < record_size ? 0 : load<std::uint16_t>(bytes, 46, swapped));
      bytes = cpu.bytes->peek(size);
      cpu.bytes->skip(std::min(size, bytes.size()));
      if (bytes.size() < size) throw BadRecord(place() + ": the record is cut short");

      if (const std::uint32_t own = load<std::uint32_t>(bytes, 0, swapped) & 0xff; own != version) {
        throw TraceError(fmt::format(
            "{}: this is version {} of blktrace's format, and only {} is known; give blkparse's "
            "output instead",
            place(), own, version));
      }
      const auto action = load<std::uint32_t>(bytes, 28, swapped);
      const Event event{
          load<std::uint64_t>(bytes, 8, swapped),  load<std::uint64_t>(bytes, 16, swapped),
          load<std::uint32_t>(bytes, 24, swapped), action >> 16,
          load<std::uint32_t>(bytes, 36, swapped), action & 0xff};
      if ((event.categories & (notify_bit | pass_through_bit)) != 0 ||
          (event.code != action_code_ &&
           (event.code != requeue_code || action_code_ != issue_code)))
        continue;
      if (event.bytes > 0 || (event.categories & flush_bit) != 0) return event;
    }
    return std::nullopt;
  }

  std::uint32_t action_code_ = 1;
  std::vector<Cpu> cpus_;
  Requeues requeues_;
  std::string device_;
  std::uint64_t position_ = 0;
};

}  // namespace

bool is_blktrace(std::string_view head) {
  if (head.size() < sizeof(std::uint32_t)) return false;
  const auto magic = load<std::uint32_t>(head, 0, false);
  return is_magic(magic) || is_magic(boost::endian::endian_reverse(magic));
}

std::vector<std::string> blktrace_files(const std::string& path) {
  namespace fs = std::filesystem;
  const fs::path given(path);
  std::map<std::uint64_t, std::string> by_cpu;
  const auto cpu_of = [](const fs::path& file) -> std::optional<std::uint64_t> {
    const std::string name = file.filename();
    constexpr std::string_view mark = ".blktrace.";
    const std::size_t at = name.rfind(mark);
    if (at == std::string::npos) return std::nullopt;
    const std::string_view rest = std::string_view(name).substr(at + mark.size());
    std::uint64_t cpu = 0;
    const std::size_t digits = read_digits(rest, cpu);
    const auto endings = {"", ".gz", ".bz2", ".xz", ".zst"};
    return digits > 0 && std::count(endings.begin(), endings.end(), rest.substr(digits)) > 0
               ? std::optional(cpu)
               : std::nullopt;
  };
  const std::optional<std::uint64_t> own = cpu_of(given);
  if (!own) return {path};
  by_cpu[*own] = path;
  const std::string name = given.filename();
  const std::string stem = name.substr(0, name.rfind(".blktrace.") + 10);
  std::error_code ignored;
  for (const fs::directory_entry& sibling :
       fs::directory_iterator(fs::absolute(given).parent_path(), ignored)) {
    const std::optional<std::uint64_t> cpu = cpu_of(sibling.path());
    if (!cpu || cpu == own || !sibling.path().filename().string().starts_with(stem)) continue;
    // Of a file and its packed copy, the file is taken.
    const std::string found = given.parent_path() / sibling.path().filename();
    std::string& kept = by_cpu.emplace(*cpu, found).first->second;
    kept = std::min(kept, found);
  }
  std::vector<std::string> files;
  files.reserve(by_cpu.size());
  for (const auto& [cpu, file] : by_cpu) files.push_back(file);
  return files;
}

std::unique_ptr<Parser> make_blktrace_parser(const std::vector<std::shared_ptr<InputFile>>& files,
                                             char action) {
  return std::make_unique<BlktraceParser>(files, action);
}

}  // namespace ssdcosim::traces
