#include <ssdcosim/traces/text/fields.h>
#include <ssdcosim/traces/writer.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

namespace ssdcosim::traces {
namespace {

constexpr std::array<std::string_view, 8> writable{"csv",     "fio", "mqsim", "ssdsim",
                                                   "disksim", "spc", "msr",   "alibaba"};

/// Devices keep their numbers if all have one. fio's files have plain names in the current folder,
/// so that a replay never writes to a real device.
std::vector<std::string> names_in(std::string_view format, std::vector<std::string> devices) {
  const bool are_numbers = std::all_of(devices.begin(), devices.end(), [](const std::string& name) {
    return !name.empty() && name.size() < 10 &&
           name.find_first_not_of("0123456789") == std::string::npos;
  });
  for (std::size_t index = 0; index < devices.size(); ++index) {
    if (!are_numbers) devices[index] = std::to_string(index);
    if (format == "fio") devices[index] = "device" + devices[index];
  }
  return devices;
}

/// fio does not wait after a stamp of 0, so they start at 1.
std::int64_t fio_stamp(const Record& record) { return 1 + record.time.count() / 1'000'000; }

std::string line_of(std::string_view format, const Record& record, const std::string& device) {
  const std::int64_t nanoseconds = record.time.count() / 1000;
  const auto in_units = [nanoseconds](std::int64_t unit, int digits) {
    return fmt::format("{}.{:0{}}", nanoseconds / unit, nanoseconds % unit, digits);
  };
  const bool reads = record.kind == Kind::read;
  const std::uint64_t offset = record.first_sector * sector_bytes;
  const std::uint64_t size = record.sectors * sector_bytes;
  const std::string_view word = format == "fio" && record.kind == Kind::flush
                                    ? "sync"
                                    : kind_words.at(static_cast<std::size_t>(record.kind));
  if (format == "csv")
    return fmt::format("{},{},{},{},{}\n", in_units(1000, 3), device, word, offset, size);
  if (format == "fio")
    return fmt::format("{} {} {} {} {}\n", fio_stamp(record), device, word, offset, size);
  if (format == "spc")
    return fmt::format("{},{},{},{},{}\n", device, record.first_sector, size, reads ? 'r' : 'w',
                       in_units(1'000'000'000, 9));
  if (format == "msr")
    return fmt::format("{},host,{},{},{},{},0\n", nanoseconds / 100, device,
                       reads ? "Read" : "Write", offset, size);
  if (format == "alibaba")
    return fmt::format("{},{},{},{},{}\n", device, reads ? 'R' : 'W', offset, size,
                       nanoseconds / 1000);
  return fmt::format("{} {} {} {} {:d}\n",
                     format == "disksim" ? in_units(1'000'000, 6) : std::to_string(nanoseconds),
                     device, record.first_sector, record.sectors, reads);
}

}  // namespace

std::span<const std::string_view> writable_formats() { return writable; }

std::string csv_line(const Record& record) { return line_of("csv", record, "0"); }

void write_trace(Source& source, const std::vector<std::string>& devices, std::string_view format,
                 std::ostream& out, const Notify& notify) {
  if (std::count(writable.begin(), writable.end(), format) == 0) {
    throw TraceError(fmt::format("cannot write the format {}; --to takes {}", cited(format),
                                 fmt::join(writable, ", ")));
  }
  const std::vector<std::string> names = names_in(format, devices);
  if (format == "csv") out << csv_header;
  if (format == "fio") {
    out << "fio version 3 iolog\n";
    for (const std::string& name : names) out << "1 " << name << " add\n1 " << name << " open\n";
  }
  std::uint64_t left_out = 0;
  bool has_handles = false;
  Record record;
  while (out && source.next(record)) {
    if (is_zone_command(record.kind) && format != "csv")
      throw TraceError(fmt::format(
          "{} has no zone commands, and the trace needs its own; use --to csv", format));
    has_handles |= record.placement != 0;
    if (record.moves_data() || format == "csv" || format == "fio") {
      out << line_of(format, record, names[record.device]);
    } else {
      ++left_out;
    }
  }
  if (format == "fio") {
    for (const std::string& name : names) out << fio_stamp(record) << ' ' << name << " close\n";
  }
  if (has_handles)
    notify("the placement handles are not written; run the original file to keep them");
  if (left_out > 0)
    notify(fmt::format("{} has no flushes or trims, so {} are left out; csv and fio keep them",
                       format, left_out));
}

}  // namespace ssdcosim::traces
