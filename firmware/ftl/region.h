#pragma once

#include <ssdcosim/firmware/ftl/ftl.h>
#include <ssdcosim/firmware/ftl/victim_picker.h>

#include <deque>
#include <functional>
#include <vector>

namespace ssdcosim {

/// A share of the volume that is written as a log and garbage-collected.
class Region {
 public:
  struct Move {
    LogicalPage owner;
    VirtualPage to;
  };
  /// Told of the valid pages of one victim, once they are all in their new places.
  using MoveHandler = std::function<void(std::span<Move>)>;

  /// One block is open for new pages, one for collected ones, and one is kept free. The rest must
  /// have a page to spare, or collection could gain nothing.
  static std::uint64_t blocks_needed(std::uint64_t pages, std::uint32_t block_pages) {
    return pages / block_pages + 3;
  }

  Region(const FtlContext& context, std::uint32_t blocks, Cause cause, MoveHandler on_moved);

  /// The page to program next. Collects garbage first if it must.
  VirtualPage append();
  void invalidate(VirtualPage page);

  std::uint32_t free_blocks() const { return free_blocks_; }
  bool has_garbage() const { return !victims_->empty(); }
  /// What recent collections took, for each page of a block.
  double overhead_seconds() const { return collection_seconds_.value() / volume_.block_pages(); }
  /// Collects one block.
  void collect();

  /// Takes over the first `pages` pages of a freshly filled volume.
  void adopt_fill(std::uint32_t pages);

 private:
  struct Stream {
    VirtualBlock block;
    std::uint32_t used = 0;
  };

  /// A block that has been collected, and the volume's `mark` at that time.
  struct Spent {
    VirtualBlock block;
    std::uint64_t mark;
  };

  bool has_room(Stream& stream);
  VirtualPage next_page(Stream& stream);
  /// Erases the collected blocks whose data is safe elsewhere.
  void erase_spent();
  void close(Stream& stream);

  Hal& hal_;
  Volume& volume_;
  std::uint32_t free_blocks_;
  Cause cause_;
  MoveHandler on_moved_;
  std::unique_ptr<VictimPicker> victims_;
  Stream fresh_;
  Stream collected_;
  bool separate_streams_;
  std::vector<Move> moves_;
  /// They count as free, but are erased only once all that replaces their data has been packed and
  /// programmed.
  std::deque<Spent> spent_;
  RunningAverage collection_seconds_{16};
};

}  // namespace ssdcosim
