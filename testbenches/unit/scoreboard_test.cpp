#include <ssdcosim/models/controller/scoreboard.h>
#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class ScoreboardTest : public testing::Test {
 protected:
  Ticket post(Operation operation, std::uint32_t frame, std::uint32_t block = 0,
              std::uint32_t page = 0, Ticket after = no_ticket) {
    return scoreboard.post({.operation = operation,
                            .frame = Frame(frame),
                            .page = {PhysicalBlock(block), page},
                            .after = after},
                           {});
  }
  Ticket complete(Durability durability) {
    return scoreboard.post({.operation = Operation::complete, .durability = durability}, {});
  }
  /// The jobs that have become ready since the last call.
  std::vector<Ticket> ready() {
    std::vector<Ticket> tickets;
    while (!agenda.empty()) tickets.push_back(ring.at_place(agenda.take().subject()).ticket);
    return tickets;
  }
  std::vector<Ticket> reach(Ticket ticket, Milestone milestone = Milestone::done) {
    ring.reach(ring[ticket], milestone, 1us);
    return ready();
  }

  Agenda agenda;
  JobRing ring{16, agenda};
  Scoreboard scoreboard{ring, {.blocks_per_plane = 8192}};
};

TEST_F(ScoreboardTest, AProgramWaitsForItsDataAndItsFrameIsFreeOnceTaken) {
  const Ticket data = post(Operation::from_host, 0);
  const Ticket program = post(Operation::program, 0);
  const Ticket reuse = post(Operation::from_host, 0);
  EXPECT_THAT(ready(), ElementsAre(data));
  EXPECT_THAT(reach(data), ElementsAre(program));
  EXPECT_THAT(reach(program, Milestone::queued), IsEmpty());
  EXPECT_THAT(reach(program, Milestone::taken), ElementsAre(reuse));
}

TEST_F(ScoreboardTest, ADataReadWaitsForTheReadThatLocatedIt) {
  const Ticket translation = post(Operation::read, 0, 1);
  const Ticket data = post(Operation::read, 1, 2, 0, translation);
  EXPECT_THAT(ready(), ElementsAre(translation));
  EXPECT_THAT(reach(translation), ElementsAre(data));
}

TEST_F(ScoreboardTest, ProgramsOfABlockKeepTheirOrderAndAReadWaitsOnlyForItsOwn) {
  const Ticket first = post(Operation::program, 0, 3, 0);
  const Ticket second = post(Operation::program, 1, 3, 1);
  const Ticket read_of_first = post(Operation::read, 2, 3, 0);
  EXPECT_THAT(ready(), ElementsAre(first));
  EXPECT_THAT(reach(first, Milestone::queued), ElementsAre(second));
  EXPECT_THAT(reach(first), ElementsAre(read_of_first));
}

TEST_F(ScoreboardTest, AnEraseWaitsForReadsOfItsBlockAndForTheCopies) {
  const Ticket copied = post(Operation::read, 0, 1, 0);
  const Ticket slow = post(Operation::read, 1, 1, 1);
  const Ticket copy = post(Operation::program, 0, 2);
  const Ticket erase = post(Operation::erase, 0, 1);
  EXPECT_THAT(ready(), ElementsAre(copied, slow));
  EXPECT_THAT(reach(copied), ElementsAre(copy));
  EXPECT_THAT(reach(slow), IsEmpty());
  EXPECT_THAT(reach(copy), ElementsAre(erase));
}

TEST_F(ScoreboardTest, AnEraseDoesNotWaitForReadsOfOtherBlocks) {
  const Ticket own = post(Operation::read, 0, 1);
  std::vector<Ticket> reads{own};
  // Whatever power of two the lists number, some of these blocks share one with block 1.
  for (std::uint32_t bit = 4; bit < 13; ++bit)
    reads.push_back(post(Operation::read, bit, 1 + (1U << bit)));
  const Ticket erase = post(Operation::erase, 0, 1);
  EXPECT_EQ(ready(), reads);
  EXPECT_THAT(reach(own), ElementsAre(erase));
}

TEST_F(ScoreboardTest, OnlyAFlushWaitsForEarlierCommandsPrograms) {
  const Ticket program = post(Operation::program, 0);
  const Ticket buffered = complete(Durability::none);
  const Ticket unbuffered = complete(Durability::own_programs);
  const Ticket flushed = complete(Durability::all_programs);
  EXPECT_THAT(ready(), ElementsAre(program, buffered, unbuffered));
  EXPECT_THAT(reach(program), ElementsAre(flushed));
}

TEST_F(ScoreboardTest, TheRingFreesItsSlotsInOrderAndNotEarly) {
  for (std::uint32_t i = 0; i < 16; ++i) post(Operation::from_host, i);
  reach(2);
  EXPECT_FALSE(ring.has_room(5us));
  reach(1);
  EXPECT_FALSE(ring.has_room(999ns));
  EXPECT_TRUE(ring.has_room(1us));
}

}  // namespace
}  // namespace ssdcosim::test
