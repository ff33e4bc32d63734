#include <ssdcosim/models/nand/nand_die.h>
#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {
namespace {

/// One die of two planes, with no bus. Even blocks are in plane 0.
struct DieBench : sc_core::sc_module {
  explicit DieBench(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.bind(die.socket);
  }

  tlm_utils::simple_initiator_socket<DieBench> socket{"socket"};
  NandArray array{{.planes_per_die = 2, .blocks_per_plane = 2, .pages_per_block = 4},
                  Payload::real};
  NandDie die{"die",
              array,
              {.page_types = 2,
               .read = {40us, 60us},
               .program = {500us, 900us},
               .erase = 2ms,
               .t_dbsy = 1us,
               .t_cache_read = 3us,
               .t_cache_program = 5us,
               .t_erase_suspend = 70us}};
};

class Nand : public testing::Test {
 protected:
  void SetUp() override { sc_core::sc_start(); }

  /// Sends the command when the die is ready, or at `early`. Returns when it is ready again.
  Time send(Opcode opcode, std::uint32_t block, std::uint32_t number,
            Closing closing = Closing::confirm, std::optional<Time> early = {}) {
    command.detail.opcode = opcode;
    command.detail.closing = closing;
    command.detail.page = {PhysicalBlock(block), number};
    command.detail.spare = {LogicalPage(0), 0};
    command.prepare(tlm::TLM_WRITE_COMMAND, page);
    Route(bench.socket).send(command, early.value_or(command.detail.ready));
    return command.detail.ready;
  }
  std::string refusal(Opcode opcode, std::uint32_t block, std::uint32_t number,
                      std::optional<Time> early = {}) {
    return error_of<NandRuleError>([&] { send(opcode, block, number, Closing::confirm, early); });
  }

  DieBench bench{"bench"};
  Transaction<NandCommand> command;
  std::vector<Byte> page = std::vector<Byte>(512, 7);
};

TEST_F(Nand, PageTypesHaveTheirOwnTimes) {
  EXPECT_EQ(send(Opcode::program, 0, 0), 500us);
  EXPECT_EQ(send(Opcode::program, 0, 1), 1400us);
  EXPECT_EQ(send(Opcode::read, 0, 1), 1460us);
  EXPECT_EQ(send(Opcode::read, 0, 0), 1500us);
}

TEST_F(Nand, ABusyDieTakesOnlyStatus) {
  send(Opcode::erase, 0, 0);
  EXPECT_EQ(send(Opcode::status, 0, 0, Closing::confirm, 1ms), 2ms);
  EXPECT_THAT(refusal(Opcode::read, 1, 0, 1ms), HasSubstr("busy"));
}

TEST_F(Nand, DataOutNeedsARead) {
  EXPECT_THAT(refusal(Opcode::data_out, 0, 0), HasSubstr("read no page"));
}

TEST_F(Nand, TwoPlanesShareOneArrayTimeIfTheirAddressesAllowIt) {
  send(Opcode::program, 0, 0, Closing::more_planes);
  EXPECT_THAT(refusal(Opcode::program, 2, 0), HasSubstr("one plane twice"));
  EXPECT_THAT(refusal(Opcode::program, 1, 1), HasSubstr("different page numbers"));
  EXPECT_THAT(refusal(Opcode::erase, 1, 0), HasSubstr("different commands"));
  EXPECT_EQ(send(Opcode::program, 3, 0), 1us + 500us);
}

TEST_F(Nand, ACacheReadGivesOutThePageBefore) {
  send(Opcode::program, 0, 0);
  send(Opcode::read, 0, 0);
  EXPECT_EQ(send(Opcode::read, 0, 1, Closing::cache), 500us + 40us + 3us);
  send(Opcode::data_out, 0, 0);
  EXPECT_THAT(page, testing::Each(7));
  EXPECT_EQ(send(Opcode::end_cache_read, 0, 1), 543us + 60us + 3us);
  send(Opcode::data_out, 0, 1);
  EXPECT_THAT(page, testing::Each(0xff));
}

TEST_F(Nand, ACacheProgramFreesTheRegisterEarly) {
  EXPECT_EQ(send(Opcode::program, 0, 0, Closing::cache), 5us);
  EXPECT_EQ(send(Opcode::program, 0, 1), 5us + 500us + 900us);
}

TEST_F(Nand, CopybackMovesDataWithinItsPlaneOnly) {
  send(Opcode::program, 0, 0);
  send(Opcode::copyback_read, 0, 0);
  send(Opcode::copyback_program, 2, 0);
  page.assign(512, 0);
  bench.array.read({PhysicalBlock(2), 0}, page);
  EXPECT_THAT(page, testing::Each(7));
  send(Opcode::copyback_read, 0, 0);
  EXPECT_THAT(refusal(Opcode::copyback_program, 1, 0), HasSubstr("same plane"));
}

TEST_F(Nand, ASuspendedEraseLetsOtherBlocksBeReadAndThenGoesOn) {
  send(Opcode::erase, 0, 0);
  EXPECT_EQ(send(Opcode::suspend, 0, 0, Closing::confirm, 500us), 570us);
  EXPECT_THAT(refusal(Opcode::read, 0, 0), HasSubstr("is changing"));
  EXPECT_THAT(refusal(Opcode::program, 2, 0), HasSubstr("only read"));
  send(Opcode::read, 2, 0);
  EXPECT_EQ(send(Opcode::resume, 0, 0), 2ms + 70us + 40us);
}

}  // namespace
}  // namespace ssdcosim::test
