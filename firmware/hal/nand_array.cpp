#include <ssdcosim/firmware/hal/nand_array.h>

#include <fmt/core.h>

#include <algorithm>

namespace ssdcosim {

namespace {

[[noreturn, gnu::noinline]] void refuse_bad_block(PhysicalBlock block) {
  throw NandRuleError(fmt::format("block {} is bad", block.value));
}

}  // namespace

bool NandArray::Series::extend(std::uint32_t page, const Spare& spare) {
  if (page != length) return false;
  if (length == 0) {
    first = spare;
  } else if (length == 1) {
    owner_step = spare.owner - first.owner;
    sequence_step = spare.sequence - first.sequence;
  } else if (at(page) != spare) {
    return false;
  }
  ++length;
  return true;
}

NandArray::NandArray(const Geometry& geometry, Payload payload)
    : geometry_(geometry),
      payload_(payload),
      block_count_(geometry.blocks()),
      blocks_(block_count_),
      scratch_(payload_bytes(payload, geometry.sectors_per_page())) {}

void NandArray::read_data(PhysicalPage page, std::span<Byte> data) const {
  const Block* block = blocks_.find(page.block.value);
  const bool is_packed = block != nullptr && block->packing && page.page < block->next_page;
  if (!is_packed && !spare(page).owner.valid()) {
    std::fill(data.begin(), data.end(), 0xff);
    return;
  }
  const auto& stored = block->data;
  if (page.page < stored.size() && !stored[page.page].empty()) {
    std::copy(stored[page.page].begin(), stored[page.page].end(), data.begin());
  } else {
    write_usual_data(page, data);
  }
}

[[gnu::flatten]] void NandArray::program(PhysicalPage page, const Spare& spare,
                                         std::span<const Byte> data,
                                         const LogicalPage* unit_owners) {
  Block& block = writable(page);
  if (page.page < block.next_page) {
    throw NandRuleError(fmt::format(
        "program of page {} in block {}, which is programmed up to page {}: pages go in ascending "
        "order, once between erases",
        page.page, page.block.value, block.next_page - 1));
  }
  block.next_page = page.page + 1;
  if (unit_owners != nullptr) {
    keep_unit_owners(block, page.page, unit_owners);
  } else if (!block.series.extend(page.page, spare)) {
    block.spares.reserve(geometry_.pages_per_block - block.series.length);
    block.spares.resize(page.page - block.series.length);
    block.spares.push_back(spare);
  }
  if (data.empty()) return;
  write_usual_data(page, scratch_);
  if (std::equal(data.begin(), data.end(), scratch_.begin())) return;
  block.data.resize(page.page + 1);
  block.data.back().assign(data.begin(), data.end());
}

void NandArray::erase(PhysicalBlock block) {
  Block& state = writable({block, 0});
  state.next_page = 0;
  ++state.erase_count;
  state.series = {};
  state.spares.clear();
  state.data.clear();
  state.packing.reset();
}

void NandArray::mark_bad(PhysicalBlock block) { writable({block, 0}).bad = true; }

void NandArray::preload(PhysicalBlock block, std::uint32_t pages, LogicalPage first,
                        std::uint32_t stride) {
  Block& state = writable({block, 0});
  state.next_page = pages;
  state.series = {pages, stride, stride, {first, first.value}};
}

void NandArray::preload(PhysicalBlock block, std::uint32_t pages, const UnitOwner& owner) {
  Block& state = writable({block, 0});
  state.next_page = pages;
  state.packing = std::make_unique<Packing>();
  if (payload_ != Payload::none) *state.packing = {pages, owner, {}};
}

Spare NandArray::spare(PhysicalPage page) const {
  check_address(page);
  const Block* block = blocks_.find(page.block.value);
  if (block == nullptr || page.page >= block->next_page) return {};
  if (block->packing) return {unit_owner(*block->packing, page.page, 0)};
  if (page.page < block->series.length) return block->series.at(page.page);
  return block->spares[page.page - block->series.length];
}

std::uint32_t NandArray::erase_count(PhysicalBlock block) const {
  check_address({block, 0});
  const Block* state = blocks_.find(block.value);
  return state == nullptr ? 0 : state->erase_count;
}

void NandArray::refuse_address(PhysicalPage page) {
  throw NandRuleError(
      fmt::format("page {} of block {} does not exist", page.page, page.block.value));
}

NandArray::Block& NandArray::writable(PhysicalPage page) {
  check_address(page);
  Block& block = blocks_[page.block.value];
  if (block.bad) [[unlikely]]
    refuse_bad_block(page.block);
  return block;
}

void NandArray::keep_unit_owners(Block& block, std::uint32_t page,
                                 const LogicalPage* owners) const {
  if (!block.packing) block.packing = std::make_unique<Packing>();
  if (payload_ == Payload::none) return;
  const std::size_t units = geometry_.units_per_page;
  std::vector<LogicalPage>& kept = block.packing->owners;
  kept.reserve((geometry_.pages_per_block - block.packing->preloaded_pages) * units);
  kept.resize((page - block.packing->preloaded_pages) * units);
  kept.insert(kept.end(), owners, owners + units);
}

LogicalPage NandArray::unit_owner(const Packing& packing, std::uint32_t page,
                                  std::uint32_t unit) const {
  if (page < packing.preloaded_pages) return packing.preloaded(page, unit);
  const std::size_t index =
      std::size_t{page - packing.preloaded_pages} * geometry_.units_per_page + unit;
  return index < packing.owners.size() ? packing.owners[index] : LogicalPage();
}

void NandArray::write_usual_data(PhysicalPage page, std::span<Byte> data) const {
  const Packing* packing = blocks_.find(page.block.value)->packing.get();
  const std::uint32_t units = packing != nullptr ? geometry_.units_per_page : 1;
  const std::size_t unit_bytes = data.size() / units;
  for (std::uint32_t unit = 0; unit < units; ++unit) {
    const LogicalPage owner =
        packing != nullptr ? unit_owner(*packing, page.page, unit) : spare(page).owner;
    write_preconditioned(owner.valid() ? payload_ : Payload::none,
                         Sector(std::uint64_t{owner.value} * geometry_.sectors_per_page() / units),
                         data.subspan(unit * unit_bytes, unit_bytes));
  }
}

}  // namespace ssdcosim
