#include <ssdcosim/models/controller/agenda.h>
#include <ssdcosim/testbenches/support/checks.h>

#include <random>
#include <set>

namespace ssdcosim::test {
namespace {

TEST(Agenda, GivesItemsByTimeThenInTheOrderAddedWithDieStartsLast) {
  std::mt19937 random(5);
  Agenda agenda;
  std::set<std::tuple<Time, bool, std::uint32_t>> expected;
  std::uint32_t added = 0;
  Time now{};
  // It grows far past its sorted row, and drains again.
  for (const std::size_t size : {3, 1000, 0, 200, 100, 300, 0}) {
    while (expected.size() != size) {
      if (expected.empty() || random() % 10 < (expected.size() < size ? 7 : 3)) {
        const Time time = now + Time(random() % 50);
        const bool starts = random() % 4 == 0;
        agenda.add(time, starts ? Agenda::Kind::die_start : Agenda::Kind::job_ready, added);
        expected.emplace(time, starts, added++);
        continue;
      }
      const auto [time, starts, subject] = expected.extract(expected.begin()).value();
      ASSERT_EQ(agenda.next_time(), time);
      const Agenda::Item item = agenda.take();
      ASSERT_EQ(item.subject(), subject);
      ASSERT_EQ(item.kind() == Agenda::Kind::die_start, starts);
      now = time;
    }
    EXPECT_EQ(agenda.empty(), size == 0);
  }
  EXPECT_EQ(agenda.next_time(), Time::max());
}

}  // namespace
}  // namespace ssdcosim::test
