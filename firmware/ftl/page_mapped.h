#pragma once

#include <ssdcosim/firmware/ftl/region.h>

namespace ssdcosim {

/// The core of the FTLs that put any page anywhere. They differ in where the mapping is kept.
class PageMappedFtl : public Ftl {
 public:
  void expect(LogicalPage page) const override;
  void trim(LogicalPage page) override;
  void adopt_fill() override;
  bool has_idle_work() const override {
    return data_.free_blocks() < idle_target_ && data_.has_garbage();
  }
  void do_idle_work() override { data_.collect_briefly(); }

 protected:
  PageMappedFtl(const FtlContext& context, std::uint32_t data_blocks);

  /// The host wrote the page, or trimmed it if `to` is invalid.
  virtual void remap(LogicalPage page, VirtualPage to) = 0;
  /// Garbage collection moved the pages.
  virtual void relocate(std::span<Region::Move> moves) = 0;

  /// `lay_out_aged` for an FTL that keeps nothing besides `record`.
  bool lay_out_record(const Settings& settings, NandArray& array);

  /// `recover_from` for such an FTL.
  void recover_record(Survey& survey);
  /// The same, but it leaves the FTL's own pages to the caller. They must not share blocks with
  /// data.
  void recover_data(Survey& survey);

  /// The true place of every page. An FTL that keeps its table in flash must not look pages up
  /// here.
  const AddressMap<LogicalPage, VirtualPage>& record() const { return record_; }
  const Region& data_region() const { return data_; }

 private:
  void write_pages(std::span<const PageWrite> pages) final;
  void replace(LogicalPage page, VirtualPage to);

  AddressMap<LogicalPage, VirtualPage> record_;
  MapJournal* journal_;
  Region data_;
  /// Idle time goes to collection until this many blocks are free.
  std::uint64_t idle_target_;
  /// The last page that `expect` was told of, whose entry is in the cache by the next call.
  mutable LogicalPage expected_;
};

}  // namespace ssdcosim
