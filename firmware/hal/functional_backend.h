#pragma once

#include <ssdcosim/firmware/hal/backend.h>
#include <ssdcosim/firmware/hal/nand_array.h>
#include <ssdcosim/firmware/hal/nvram.h>
#include <ssdcosim/firmware/hal/sparse_memory.h>

#include <vector>

namespace ssdcosim {

/// Runs each descriptor at once, with no kernel. Only flash operations take time.
class FunctionalBackend final : public Backend {
 public:
  FunctionalBackend(NandArray& array, SparseMemory& memory, const OperationTimes& times,
                    const OperationTimes& slc_times = {});

  Ticket post(Cycles work, const Descriptor& descriptor) override;
  void access(Cycles /*work*/, std::uint64_t /*address*/, Access /*direction*/) override {}

  /// Has the tags of non-volatile frames follow the data.
  void attach(Nvram& nvram) { nvram_ = &nvram; }
  Time time_for(const Descriptor& descriptor) const;
  /// The plain sum of the operation times so far.
  Time busy() const { return busy_; }
  void reset_time() { busy_ = {}; }

 private:
  void move_data(const Descriptor& descriptor) {
    if (!page_.empty()) move_sectors(descriptor);
  }
  [[gnu::noinline]] void move_sectors(const Descriptor& descriptor);

  NandArray& array_;
  SparseMemory& memory_;
  OperationTimes times_;
  OperationTimes slc_times_;
  Nvram* nvram_ = nullptr;
  Time busy_{};
  std::vector<Byte> page_;
  std::size_t frame_bytes_ = page_.size() / array_.geometry().units_per_page;
};

}  // namespace ssdcosim
