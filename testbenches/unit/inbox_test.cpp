#include <ssdcosim/models/cpu/inbox.h>
#include <ssdcosim/testbenches/support/checks.h>

namespace ssdcosim::test {
namespace {

TEST(Inbox, ACommandIsHiddenUntilItIsIssued) {
  HostCommand command;
  Inbox inbox;
  inbox.add({&command, 10us, 12us});
  inbox.catch_up(9us);
  EXPECT_TRUE(inbox.empty());
  EXPECT_EQ(inbox.next_interrupt(), 12us);
  inbox.catch_up(10us);
  ASSERT_FALSE(inbox.empty());
  EXPECT_EQ(inbox.take().command, &command);
  EXPECT_TRUE(inbox.empty());
}

TEST(Inbox, AnInterruptThatIsStillToComeStandsForLaterOnes) {
  HostCommand command;
  Inbox inbox;
  inbox.add({&command, 10us, 12us});
  inbox.add({&command, 11us, 14us});
  inbox.add({&command, 13us, 16us});
  inbox.catch_up(11us);
  EXPECT_EQ(inbox.next_interrupt(), 12us);
  inbox.catch_up(12us);
  EXPECT_EQ(inbox.next_interrupt(), 16us);
  inbox.raise(12us, 15us);
  EXPECT_EQ(inbox.next_interrupt(), 15us);
  inbox.catch_up(15us);
  EXPECT_EQ(inbox.next_interrupt(), Time::max());
}

}  // namespace
}  // namespace ssdcosim::test
