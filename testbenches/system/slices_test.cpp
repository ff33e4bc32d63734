#include <ssdcosim/platforms/embedded_ssd.h>
#include <ssdcosim/testbenches/support/checks.h>
#include <ssdcosim/traces/workloads/random.h>

#include <rapidcheck.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <numeric>

namespace ssdcosim::test {
namespace {

/// Sends the records, from its own thread or when it is told to, and notes how each ended.
class Sender final : public sc_core::sc_module {
 public:
  Sender(const sc_core::sc_module_name& name, const std::vector<std::string>& keys,
         const std::vector<traces::Record>& records, bool by_itself)
      : sc_module(name),
        ssd_("ssd", "tlc-8ch", keys),
        records_(records),
        payloads_(records.size()),
        data_(records.size()),
        ends_(records.size()),
        sums_(records.size()) {
    socket_.bind(ssd_.socket);
    socket_.register_nb_transport_bw(this, &Sender::on_response);
    SC_HAS_PROCESS(Sender);
    if (by_itself) SC_THREAD(send_all);
  }

  void send(std::size_t index) {
    const traces::Record& record = records_[index];
    data_[index].assign(record.sectors * sector_size, static_cast<Byte>(index + 1));
    tlm::tlm_generic_payload& payload = payloads_[index];
    payload.set_command(record.kind == traces::Kind::read ? tlm::TLM_READ_COMMAND
                                                          : tlm::TLM_WRITE_COMMAND);
    payload.set_address(record.first_sector * sector_size);
    payload.set_data_ptr(data_[index].data());
    payload.set_data_length(data_[index].size());
    payload.set_streaming_width(data_[index].size());
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    sc_core::sc_time delay;
    socket_->nb_transport_fw(payload, phase, delay);
  }

  Metrics outcome() {
    std::vector<Byte> image(ssd_.capacity());
    tlm::tlm_generic_payload payload;
    payload.set_read();
    payload.set_data_ptr(image.data());
    payload.set_data_length(image.size());
    socket_->transport_dbg(payload);
    Metrics outcome;
    outcome.set("ends", ends_);
    outcome.set("sums", sums_);
    outcome.set("image", std::accumulate(image.begin(), image.end(), 0.0));
    return outcome;
  }

 private:
  void send_all() {
    for (std::size_t index = 0; index < records_.size(); ++index) {
      wait(delay_until(records_[index].time));
      send(index);
    }
  }
  tlm::tlm_sync_enum on_response(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
                                 sc_core::sc_time& delay) {
    const auto index = static_cast<std::size_t>(&payload - payloads_.data());
    ends_[index] = static_cast<double>(annotated_time(delay).count());
    sums_[index] = std::accumulate(data_[index].begin(), data_[index].end(), 0.0);
    return tlm::TLM_COMPLETED;
  }

  EmbeddedSsd ssd_;
  tlm_utils::simple_initiator_socket<Sender> socket_{"socket"};
  const std::vector<traces::Record>& records_;
  std::vector<tlm::tlm_generic_payload> payloads_;
  std::vector<std::vector<Byte>> data_;
  Metrics::Series ends_;
  Metrics::Series sums_;
};

Metrics in_one_start(const std::vector<std::string>& keys,
                     const std::vector<traces::Record>& records) {
  return in_child_process([&] {
    Sender sender("sender", keys, records, true);
    sc_core::sc_start();
    return sender.outcome();
  });
}

/// The program itself sends each request, while the kernel stands still.
Metrics in_slices(const std::vector<std::string>& keys, const std::vector<traces::Record>& records,
                  traces::Random random) {
  return in_child_process([&] {
    Sender sender("sender", keys, records, false);
    sc_core::sc_start(sc_core::SC_ZERO_TIME);
    for (std::size_t index = 0; index < records.size(); ++index) {
      while (kernel_time() < records[index].time)
        sc_core::sc_start(to_sc(
            std::min<Time>(records[index].time - kernel_time(), (1 + random.below(700)) * 1us)));
      sender.send(index);
    }
    sc_core::sc_start();
    return sender.outcome();
  });
}

const std::vector<std::string> small_drive{"flash.blocks_per_plane=12", "flash.pages_per_block=3",
                                           "ftl.capacity=16MiB",
                                           "controller.scheduling=reads-first"};

TEST(Slices, AReadStillOvertakesALongWrite) {
  std::vector<std::string> keys = small_drive;
  keys.emplace_back("buffer.policy=none");
  const std::vector records{write(0, 16384), read(20000, 1, 900us)};
  const Metrics sliced = in_slices(keys, records, traces::Random(1));
  const auto& ends = std::get<Metrics::Series>(*sliced.find("ends"));
  EXPECT_LT(ends[1], ends[0] / 2);
  EXPECT_EQ(sliced.entries(), in_one_start(keys, records).entries());
}

TEST(Slices, GiveTheTimesAndDataOfOneStart) {
  EXPECT_TRUE(rc::check([](std::uint32_t seed) {
    traces::Random random(seed);
    std::vector<std::string> keys = small_drive;
    keys.emplace_back(random.chance(0.5) ? "buffer.policy=none" : "buffer.size=256KiB");
    for (const char* key : {"controller.suspend=both", "ftl.idle_gc=4", "ftl.mapping_unit=4KiB",
                            "controller.ring_size=40", "cpu.quantum=1ms"}) {
      if (random.chance(0.4)) keys.emplace_back(key);
    }
    std::vector<traces::Record> records;
    Time time{};
    for (int count = 0; count < 150; ++count) {
      time += (2 + random.below(random.chance(0.1) ? 9000 : 300)) * 1us;
      records.push_back({random.chance(0.5) ? traces::Kind::read : traces::Kind::write, 0,
                         random.below(28000), 1 + random.below(random.chance(0.1) ? 4000 : 64),
                         time});
    }
    RC_ASSERT(in_slices(keys, records, random).entries() == in_one_start(keys, records).entries());
  }));
}

}  // namespace
}  // namespace ssdcosim::test
