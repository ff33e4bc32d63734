#include <ssdcosim/firmware/volume/page_owners.h>
#include <ssdcosim/testbenches/support/checks.h>

#include <random>
#include <vector>

namespace ssdcosim::test {
namespace {

TEST(PageOwners, AgreesWithAPlainTableOnBothSidesOfTheFill) {
  constexpr std::uint32_t pages = 200;
  constexpr std::uint32_t filled = 70;
  PageOwners owners(pages);
  owners.start_as_identity(filled);
  std::vector<LogicalPage> expected(pages);
  for (std::uint32_t page = 0; page < filled; ++page) expected[page] = LogicalPage(page);

  std::mt19937 random(3);
  for (std::uint32_t step = 0; step < 5000; ++step) {
    const VirtualPage page(static_cast<std::uint32_t>(random() % pages));
    LogicalPage& owner = expected[page.value];
    ASSERT_EQ(owners.get(page), owner);
    if (random() % 2 == 0) {
      owner = LogicalPage(step);
      owners.set(page, owner);
    } else if (owner == LogicalPage()) {
      EXPECT_THROW(owners.invalidate(page), std::logic_error);
    } else {
      owner = LogicalPage();
      owners.invalidate(page);
    }
  }
}

}  // namespace
}  // namespace ssdcosim::test
