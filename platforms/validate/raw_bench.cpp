#include <ssdcosim/platforms/validate/raw_bench.h>

namespace ssdcosim {
namespace {

/// Counted through a plane.
std::uint64_t page_in_plane(const Round& round, std::uint32_t index, const Geometry& geometry) {
  return round.first + std::uint64_t{index / round.planes} *
                           (round.stride == 0 ? geometry.pages_per_block : round.stride);
}

/// With just the blocks that the rounds reach, and a ring that keeps every plane fed.
FlashParameters sized_for(FlashParameters hardware, const std::vector<Round>& rounds) {
  Geometry& geometry = hardware.geometry;
  geometry.units_per_page = 1;
  std::uint64_t last = 0;
  for (const Round& round : rounds)
    last = std::max(last, page_in_plane(round, round.count, geometry));
  geometry.blocks_per_plane = static_cast<std::uint32_t>(last / geometry.pages_per_block + 2);
  hardware.controller.ring_size = 16 * geometry.planes();
  return hardware;
}

}  // namespace

RawBench::RawBench(const sc_core::sc_module_name& name, const FlashParameters& hardware,
                   std::vector<Round> rounds, Findings& findings)
    : sc_module(name),
      rounds_(std::move(rounds)),
      hardware_(sized_for(hardware, rounds_)),
      array_(hardware_.geometry, Payload::none),
      dram_("dram", {.row_bytes = 1 << 20, .t_refi = std::chrono::seconds(1)}, memory_, 1),
      flash_(hardware_, array_) {
  controller_.bind(flash_.controller.cpu);
  controller_.register_nb_transport_bw(this, &RawBench::on_response);
  flash_.controller.dram.bind(dram_.ports[0]);
  flash_.controller.host_interface.bind(no_host_);
  flash_.monitor(findings);
  SC_HAS_PROCESS(RawBench);
  SC_THREAD(run);
}

Activity RawBench::activity() const {
  Activity activity;
  for (const Time time : times_) activity.elapsed += time;
  flash_.measure(activity);
  return activity;
}

void RawBench::run() {
  for (const Round& round : rounds_) {
    const Time start = kernel_time();
    for (std::uint32_t index = 0; index < round.count; ++index) {
      for (std::uint32_t die = 0; die < hardware_.geometry.dies(); ++die) {
        const Descriptor descriptor = describe(round, index, die);
        send(&descriptor);
      }
    }
    send(nullptr);
    times_.push_back(kernel_time() - start);
  }
}

Descriptor RawBench::describe(const Round& round, std::uint32_t index, std::uint32_t die) const {
  const Geometry& geometry = hardware_.geometry;
  const std::uint64_t page = page_in_plane(round, index, geometry);
  const std::uint32_t plane = index % round.planes * geometry.dies() + die;
  const auto in_plane = [&](std::uint64_t block) {
    return PhysicalBlock(static_cast<std::uint32_t>(block * geometry.planes() + plane));
  };
  Descriptor descriptor{
      .operation = round.operation,
      .frame = Frame((index * geometry.dies() + die) % hardware_.controller.ring_size),
      .page = {in_plane(page / geometry.pages_per_block),
               static_cast<std::uint32_t>(page % geometry.pages_per_block)},
      .sectors = geometry.whole_page(),
      .spare = {LogicalPage(0), 0}};
  if (round.copyback) descriptor.source = {in_plane(geometry.blocks_per_plane - 1), 0};
  if (round.is_program_unit) {
    static constexpr LogicalPage owner(0);
    descriptor.owners = &owner;
    descriptor.pages_before = static_cast<std::uint8_t>(index);
    descriptor.pages_after = static_cast<std::uint8_t>(round.count - 1 - index);
  }
  return descriptor;
}

void RawBench::send(const Descriptor* descriptor) {
  message_.detail.descriptor = descriptor;
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay;
  if (controller_->nb_transport_fw(message_, phase, delay) != tlm::TLM_COMPLETED) wait(responded_);
}

tlm::tlm_sync_enum RawBench::on_response(tlm::tlm_generic_payload& /*payload*/,
                                         tlm::tlm_phase& /*phase*/, sc_core::sc_time& delay) {
  responded_.notify(delay);
  return tlm::TLM_COMPLETED;
}

}  // namespace ssdcosim
