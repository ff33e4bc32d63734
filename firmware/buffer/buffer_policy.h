#pragma once

#include <ssdcosim/firmware/buffer/buffer_pool.h>

namespace ssdcosim {

struct BufferContext {
  Hal& hal;
  Ftl& ftl;
  BufferPool& pool;
  const Settings& settings;
  Counters& counters;
};

/// One access to a buffered page.
struct Touch {
  BufferedPage& page;
  Access direction;
  /// The page has just taken its slot.
  bool inserted;
};

/// Ranks the buffered pages and chooses which leave.
class BufferPolicy {
 public:
  explicit BufferPolicy(const BufferContext& context) : hal_(context.hal), pool_(context.pool) {}
  virtual ~BufferPolicy() = default;

  /// Not called for reads unless `buffer.cache_reads` is on.
  virtual void touch(const Touch& touch) = 0;
  /// Frees at least one slot: `write_back` a victim's pages, then `drop` them.
  virtual void evict() = 0;
  /// Writes a victim or, on a flush, a block's dirty pages. They include all that are dirty.
  virtual void write_back(Pages pages) { pool_.write_back(pages); }
  /// Follows each read and write request.
  virtual void end_request() {}
  /// Adds the figures that are not plain counters.
  virtual void report(Metrics& /*metrics*/) const {}

  /// Takes a page out of the buffer without writing it.
  void drop(BufferedPage& page) {
    hal_.charge(Step::buffer_update);
    forget(page);
    pool_.remove(page);
  }

 protected:
  /// The page is leaving: by eviction, trim or flush.
  virtual void forget(BufferedPage& page) = 0;

  /// Evicts one page alone.
  void evict_page(BufferedPage& page) {
    const std::array pages{&page};
    pool_.write_back(pages);
    drop(page);
  }

  Hal& hal() const { return hal_; }
  BufferPool& pool() const { return pool_; }

 private:
  Hal& hal_;
  BufferPool& pool_;
};

/// A buffer policy that cannot work with the chosen FTL. Sweeps leave such pairs out.
class SchemeMismatch : public ConfigError {
 public:
  /// For a policy that needs `bast` or `fast`, because of `reason`.
  SchemeMismatch(const Settings& settings, const std::string& reason)
      : ConfigError(settings.describe("buffer.policy") + ": " + reason + ", and the " +
                    std::string(settings.word("ftl.scheme")) +
                    " FTL has none; use --ftl bast or --ftl fast") {}
  explicit SchemeMismatch(const std::string& message) : ConfigError(message) {}
};

/// An entry of `buffer.policy`.
struct BufferScheme {
  std::string name;
  std::string help;
  /// Null for no buffer at all.
  std::unique_ptr<BufferPolicy> (*make)(const BufferContext&) = nullptr;
  /// The default of `buffer.cache_reads`.
  bool caches_reads = false;
  /// A request's pages in one block are one access: room is made for them all before the first.
  bool admits_by_block = false;
};

}  // namespace ssdcosim
