#include <ssdcosim/models/channel/channel_bus.h>
#include <ssdcosim/models/nand/nand_die.h>
#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {
namespace {

/// Two dies on one bus, driven by hand.
struct ChannelBench : sc_core::sc_module {
  explicit ChannelBench(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.bind(bus.socket);
    bus.dies[0].bind(first.socket);
    bus.dies[1].bind(second.socket);
  }

  Time send(Opcode opcode, std::uint32_t way, Time start) {
    command.detail.opcode = opcode;
    command.detail.way = way;
    command.detail.page = {PhysicalBlock(way), 0};
    command.detail.spare = {LogicalPage(0), 0};
    command.prepare(tlm::TLM_WRITE_COMMAND, page);
    return Route(socket).send(command, start);
  }

  static constexpr NandTiming times{
      .read = {60us}, .program = {800us}, .erase = 1500us, .t_wb = 100ns};
  tlm_utils::simple_initiator_socket<ChannelBench> socket{"socket"};
  NandArray array{{.dies_per_channel = 2, .pages_per_block = 4}, Payload::real};
  ChannelBus bus{"bus", {onfi_mode(BusInterface::sdr, 4), 400}, 2};
  NandDie first{"first", array, times};
  NandDie second{"second", array, times};
  Transaction<NandCommand> command;
  std::vector<Byte> page = std::vector<Byte>(512, 7);
};

class Channel : public testing::Test {
 protected:
  void SetUp() override { sc_core::sc_start(); }
  ChannelBench bench{"bench"};
};

TEST_F(Channel, AProgramUsesTheBusWhileAnotherDieReadsItsArray) {
  EXPECT_EQ(bench.send(Opcode::read, 0, {}), 20ns + 7 * 25ns);
  const Time read_ready = bench.command.detail.ready;
  EXPECT_EQ(read_ready, 195ns + 100ns + 60us);
  const Time program_sent = bench.send(Opcode::program, 1, {});
  EXPECT_EQ(bench.command.detail.start, 195ns);
  EXPECT_EQ(program_sent, 195ns + 195ns + 400ns + 10us);
  EXPECT_LT(program_sent, read_ready);
  EXPECT_EQ(bench.bus.activity(), program_sent);
}

TEST_F(Channel, DataComesBackThroughThePageRegister) {
  bench.send(Opcode::program, 0, {});
  bench.page.assign(512, 0);
  bench.send(Opcode::read, 0, 1ms);
  bench.send(Opcode::data_out, 0, 2ms);
  EXPECT_THAT(bench.page, testing::Each(7));
  EXPECT_EQ(bench.first.activity(), 860us);
}

TEST_F(Channel, ACommandForNoDieGetsAnAddressError) {
  EXPECT_THAT(error_of([&] { bench.send(Opcode::read, 2, {}); }), HasSubstr("ADDRESS_ERROR"));
}

}  // namespace
}  // namespace ssdcosim::test
