#include <ssdcosim/traces/statistics.h>

#include <algorithm>
#include <utility>
#include <vector>

namespace ssdcosim::traces {

Statistics::Statistics(Source& source) {
  std::vector<std::uint64_t> ends;
  for (Record record; source.next(record);) {
    duration = record.time;
    reach = std::max(reach, record.end_sector());
    if (record.kind == Kind::flush) {
      ++flushes;
      continue;
    }
    if (manages_zone(record.kind)) {
      ++zone_commands;
      continue;
    }
    Tally& moved = record.kind == Kind::read ? reads : writes;
    Tally& tally = record.moves_data() ? moved : trims;
    ++tally.requests;
    tally.sectors += record.sectors;
    if (!record.moves_data()) continue;
    if (record.device >= ends.size()) ends.resize(record.device + 1, ~std::uint64_t{0});
    if (std::exchange(ends[record.device], record.end_sector()) == record.first_sector)
      ++tally.sequential;
    largest_request = std::max(largest_request, record.sectors);
    working_set.add(record);
  }
}

}  // namespace ssdcosim::traces
