#include <ssdcosim/models/controller/channel_port.h>

#include <algorithm>

namespace ssdcosim {
namespace {

void add_work(const ActiveJob& active, FlashWork& work) {
  const Descriptor& descriptor = active.job->descriptor;
  ++work.counts[descriptor.operation];
  if (descriptor.is_copyback()) ++work.counts.read;
  work.array.read += active.reading;
  work.array[descriptor.operation] += active.writing;
  work.bus += active.bus;
  if (descriptor.mode == CellMode::dense) return;
  ++work.slc_counts[descriptor.operation];
  work.slc_array[descriptor.operation] += active.reading + active.writing;
}

std::uint32_t units_moved(const Descriptor& read) {
  return static_cast<std::uint32_t>(std::popcount(read.units));
}

}  // namespace

ChannelPort::ChannelPort(ControllerCore& core, tlm::tlm_initiator_socket<>& bus)
    : core_(core), bus_(bus), page_in_(core.parameters.bus.page_in()) {}

Time ChannelPort::send(ActiveJob& active, std::uint32_t way, Opcode opcode, Closing closing,
                       Time wanted) {
  const Time end = transmit(active, way, opcode, closing, wanted);
  active.job->spent.channel_wait += reply().start - wanted;
  active.job->spent.transfer += end - reply().start;
  return end;
}

// Data flows through to or from the DRAM while it crosses the bus.
Time ChannelPort::send_page(ActiveJob& active, std::uint32_t way, Closing closing, Time wanted,
                            Time now) {
  Job& job = *active.job;
  core_.ring.expect(job, Milestone::taken);
  // The bus cannot finish ahead of the encoder or the DRAM.
  const Time encoded = std::max(now, through_ecc(job, now) - page_in_);
  const Time fetched = core_.dram.move_page(Access::read, job.descriptor.frame,
                                            job.descriptor.sectors, now, core_.page.data());
  const Time start = std::max(encoded, fetched - page_in_);
  job.spent.channel_wait += now - wanted;
  job.spent.transfer += encoded - now;
  job.spent.dram += start - encoded;
  const Time end = send(active, way, Opcode::program, closing, start);
  core_.ring.reach(job, Milestone::taken, end);
  if (job.descriptor.owners != nullptr) core_.backlog.count_sent(job.ticket, end);
  return end;
}

Time ChannelPort::fetch_page(ActiveJob& active, std::uint32_t way, Opcode opcode, Time wanted,
                             Time now) {
  Job& job = *active.job;
  core_.ring.expect(job, Milestone::done);
  // The bus waits for the decoder, which has no room for a second page.
  const Time start = std::max(now, ecc_free_);
  job.spent.channel_wait += start - wanted;
  const Time end = send(active, way, opcode, Closing::confirm, start);
  const Time decoded =
      std::max(end, through_ecc(job, reply().start)) + core_.parameters.ecc_latency;
  gather_units(core_.page, job.descriptor.units, core_.page.size() / core_.units_per_page);
  const Time stored =
      core_.dram.move_page(Access::write, job.descriptor.frame, job.descriptor.sectors,
                           reply().start, core_.page.data());
  job.spent.transfer += decoded - end;
  job.spent.dram += std::max(Time{}, stored - decoded);
  finish(active, std::max(decoded, stored));
  return end;
}

Time ChannelPort::poll(ActiveJob& active, std::uint32_t way, Time now) {
  ++core_.service.polls;
  return transmit(active, way, Opcode::status, Closing::confirm, now);
}

void ChannelPort::book_work(ActiveJob& active, std::uint32_t pages_a_plane) const {
  const bool is_read = active.job->descriptor.operation == Operation::read ||
                       reply().opcode == Opcode::copyback_read;
  if (!active.shares)
    (is_read ? active.reading : active.writing) +=
        pages_a_plane == 1 ? reply().work : reply().work / pages_a_plane;
  active.job->spent.array += core_.parameters.bus.onfi.t_wb + reply().work;
}

void ChannelPort::finish(const ActiveJob& active, Time done) {
  Job& job = *active.job;
  Time service = job.spent.transfer + job.spent.array;
  if (job.descriptor.is_copyback()) {
    core_.service.times.read += active.reading;
    service -= active.reading;
  }
  core_.service.times[job.descriptor.operation] += service;
  add_work(active, core_.service.by_cause[job.descriptor.cause]);
  if (core_.operations.is_heard()) publish(active, done);
  core_.ring.reach(job, Milestone::done, done);
}

void ChannelPort::publish(const ActiveJob& active, Time done) {
  const Job& job = *active.job;
  FlashWork work;
  add_work(active, work);
  core_.operations.write({job.descriptor, job.posted, job.ready, active.started, done, work});
}

inline Time ChannelPort::transmit(ActiveJob& active, std::uint32_t way, Opcode opcode,
                                  Closing closing, Time earliest) {
  const Descriptor& descriptor = active.job->descriptor;
  NandCommand& command = command_.detail;
  command.opcode = opcode;
  command.closing = closing;
  command.way = way;
  command.page = opcode == Opcode::copyback_read ? descriptor.source : descriptor.page;
  command.spare = descriptor.spare;
  command.fails = descriptor.fails;
  command.mode = descriptor.mode;
  command.unit_owners = descriptor.owners;
  command.spare_area = descriptor.spare_area;
  active.job->has_changed_cells |=
      opcode == Opcode::program || opcode == Opcode::copyback_program || opcode == Opcode::erase;
  command.transfers = 0;
  if (descriptor.units != 0 && moves_data(opcode)) {
    command.transfers = static_cast<std::uint32_t>(
        divide_up(std::uint64_t{core_.parameters.bus.page_transfers} * units_moved(descriptor),
                  core_.units_per_page));
  }
  command_.prepare(opcode == Opcode::program ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND,
                   moves_data(opcode) ? core_.page : std::span<Byte>());
  const Time end = bus_.send(command_, earliest);
  active.bus += end - command.start;
  return end;
}

Time ChannelPort::through_ecc(const Job& job, Time start) {
  Time length = core_.parameters.ecc_page;
  if (job.descriptor.units != 0)
    length = length * units_moved(job.descriptor) / core_.units_per_page;
  core_.service.in_ecc += length;
  return ecc_free_ = std::max(ecc_free_, start) + length;
}

}  // namespace ssdcosim
