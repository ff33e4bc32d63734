#include <ssdcosim/firmware/ftl/demand_paged.h>

#include <algorithm>

namespace ssdcosim {
namespace {

std::uint32_t count_table_pages(const FtlShape& shape) {
  return static_cast<std::uint32_t>(
      divide_up(shape.logical_pages, shape.page_size / map_entry_size));
}

/// Room for the table twice over keeps its collection cheap.
std::uint32_t translation_blocks(const Settings& settings, const FtlShape& shape) {
  return static_cast<std::uint32_t>(
      Region::blocks_needed(2 * std::uint64_t{count_table_pages(shape)}, shape.block_pages) +
      Region::blocks_to_pace(settings));
}

}  // namespace

std::uint64_t DemandPagedFtl::blocks_needed(const Settings& settings, const FtlShape& shape) {
  return Region::blocks_needed(shape.logical_pages, shape.block_pages) +
         translation_blocks(settings, shape);
}

// In the spare areas, translation pages are numbered on from the last logical page.
DemandPagedFtl::DemandPagedFtl(const FtlContext& context)
    : PageMappedFtl(context,
                    context.volume.blocks() - translation_blocks(context.settings, context.shape)),
      entries_per_page_(shape().page_size / map_entry_size),
      table_pages_(count_table_pages(shape())),
      directory_(table_pages_),
      directory_table_(hal().reserve_table(table_pages_, map_entry_size)),
      translation_(context, translation_blocks(context.settings, shape()), Cause::mapping,
                   [this](std::span<Region::Move> moves) {
                     for (const Region::Move& move : moves) {
                       const TranslationPage table_page(move.owner.value - shape().logical_pages);
                       directory_.set(table_page, move.to);
                       touch_directory(table_page, Access::write);
                     }
                     copies_ += moves.size();
                   }),
      reads_(context.counters["ftl.map.translation_reads"]),
      writes_(context.counters["ftl.map.translation_writes"]),
      copies_(context.counters["ftl.map.translation_copies"]) {}

void DemandPagedFtl::adopt_fill() {
  PageMappedFtl::adopt_fill();
  for (std::uint32_t number = 0; number < table_pages_; ++number)
    write_table_page(TranslationPage(number), no_ticket);
}

ProfitFactors DemandPagedFtl::profit_factors_with(double write_miss_seconds) const {
  const double read = seconds(hal().operation_times().read);
  return {.map_read = read,
          .map_write = write_miss_seconds,
          .buffer_read = read + read * statistics().recent_miss_ratio(Access::read),
          .buffer_write = seconds(hal().operation_times().program) +
                          data_region().overhead_seconds() +
                          write_miss_seconds * statistics().recent_miss_ratio(Access::write)};
}

Ticket DemandPagedFtl::read_table_page(TranslationPage table_page) {
  return read_into(table_page, volume().staging_frame());
}

void DemandPagedFtl::relocate(std::span<Region::Move> moves) {
  std::sort(moves.begin(), moves.end(), [](const Region::Move& left, const Region::Move& right) {
    return left.owner < right.owner;
  });
  for (auto first = moves.begin(); first != moves.end();) {
    const TranslationPage table_page = table_page_of(first->owner);
    const auto last = std::find_if(first, moves.end(), [&](const Region::Move& move) {
      return table_page_of(move.owner) != table_page;
    });
    relocate_within(table_page, {first, last});
    first = last;
  }
}

Ticket DemandPagedFtl::read_into(TranslationPage table_page, Frame frame) {
  touch_directory(table_page, Access::read);
  const VirtualPage place = directory_.get(table_page);
  if (!place.valid()) return no_ticket;
  ++reads_;
  return volume().read(place, frame, hal().geometry().whole_page(), Cause::mapping);
}

void DemandPagedFtl::put(TranslationPage table_page, bool read_first, Ticket loaded) {
  const VirtualPage target = translation_.append();
  const Frame frame = volume().staging_frame();
  // Without a read, the CPU composes the page in the frame.
  if (read_first) {
    read_into(table_page, frame);
  } else {
    hal().clear(frame, hal().geometry().whole_page(), loaded);
  }
  ++writes_;
  volume().program(target, frame, LogicalPage(shape().logical_pages + table_page.value),
                   Cause::mapping);
  touch_directory(table_page, Access::write);
  const VirtualPage old = directory_.set(table_page, target);
  if (old.valid()) translation_.invalidate(old);
}

}  // namespace ssdcosim
