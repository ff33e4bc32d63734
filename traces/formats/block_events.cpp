#include <ssdcosim/traces/formats/block_events.h>
#include <ssdcosim/traces/text/fields.h>

#include <algorithm>

namespace ssdcosim::traces {

std::optional<Rwbs> Rwbs::parse(std::string_view letters) {
  if (letters.empty()) return std::nullopt;
  Rwbs rwbs{lowered(letters.front()) == 'f'};
  if (rwbs.flushes) letters.remove_prefix(1);
  const char operation = letters.empty() ? 'n' : lowered(letters.front());
  if (operation == 'r') rwbs.kind = Kind::read;
  if (operation == 'w') rwbs.kind = Kind::write;
  if (operation == 'd') rwbs.kind = Kind::trim;
  const bool is_known = rwbs.kind || operation == 'n' || rwbs.flushes;
  return is_known && letters.find_first_not_of("FASMBEUNfasmbeun", 1) == std::string_view::npos
             ? std::optional(rwbs)
             : std::nullopt;
}

bool Requeues::is_new(char action, std::string_view device, std::uint64_t sector) {
  if (action != 'D' && action != 'R') return true;
  const Request request(std::hash<std::string_view>()(device), sector);
  if (action == 'R') {
    // A request that was issued before the trace began has not been counted yet.
    if (std::find(issued_.rbegin(), issued_.rend(), request) != issued_.rend())
      handed_back_.push_back(request);
    return false;
  }
  issued_.push_back(request);
  const auto repeated = std::find(handed_back_.begin(), handed_back_.end(), request);
  if (repeated == handed_back_.end()) return true;
  handed_back_.erase(repeated);
  return false;
}

}  // namespace ssdcosim::traces
