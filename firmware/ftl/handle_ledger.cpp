#include <ssdcosim/firmware/ftl/handle_ledger.h>

#include <fmt/core.h>

namespace ssdcosim {

HandleLedger::HandleLedger(const FtlContext& context, std::uint32_t handles)
    : handles_(context.shape.logical_pages) {
  for (std::uint32_t handle = 0; handle < handles; ++handle) {
    tallies_.push_back({context.counters[fmt::format("placement.handles.{}.writes", handle)],
                        context.counters[fmt::format("placement.handles.{}.copies", handle)]});
  }
}

void HandleLedger::note_write(const PageWrite& write) {
  const std::uint8_t handle = handle_for(write);
  handles_[write.page.value] = handle;
  ++tallies_[handle].writes;
}

std::uint8_t HandleLedger::note_copy(LogicalPage page) {
  ++tallies_[handle_of(page)].copies;
  return handle_of(page);
}

std::uint8_t HandleLedger::handle_of(LogicalPage page) const {
  const std::uint8_t* known = handles_.find(page.value);
  return known != nullptr ? *known : 0;
}

}  // namespace ssdcosim
