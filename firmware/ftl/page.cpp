#include <ssdcosim/firmware/ftl/page_mapped.h>
#include <ssdcosim/firmware/schemes.h>

namespace ssdcosim {
namespace {

/// Page mapping with the whole table in DRAM: the papers' ideal FTL.
class PageFtl final : public PageMappedFtl {
 public:
  explicit PageFtl(const FtlContext& context)
      : PageMappedFtl(context, context.volume.blocks()),
        table_(hal().reserve_table(shape().logical_pages, map_entry_size)) {}

  static std::uint64_t blocks_needed(const Settings& /*settings*/, const FtlShape& shape) {
    return Region::blocks_needed(shape.logical_pages, shape.block_pages);
  }
  std::uint64_t table_bytes() const override {
    return std::uint64_t{shape().logical_pages} * map_entry_size;
  }
  bool lay_out_aged(const Settings& settings, NandArray& array) override {
    return lay_out_record(settings, array);
  }
  void recover_from(Survey& survey) override { recover_record(survey); }

 private:
  Location locate(LogicalPage page) override {
    touch(table_, page.value, Access::read);
    return {record().get(page)};
  }
  void remap(LogicalPage page, VirtualPage /*to*/) override {
    touch(table_, page.value, Access::write);
  }
  void relocate(std::span<Region::Move> moves) override {
    for (const Region::Move& move : moves) touch(table_, move.owner.value, Access::write);
  }

  DramTable table_;
};

}  // namespace

FtlScheme page_ftl() {
  return describe_ftl<PageFtl>("page", "page mapping with the whole table in DRAM");
}

}  // namespace ssdcosim
