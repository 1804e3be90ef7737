#include "core/base/watch.hpp"

#include <thread>

#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Watch, TheNewestHearsItsOwnThreadAndCanCancel) {
  std::vector<double> shares;
  const Watch outer([&](std::string_view /*step*/, double share) {
    shares.push_back(share);
    return true;
  });
  reached("work", 1, 4);
  std::thread([] { reached("work", 2, 4); }).join();
  {
    const Watch inner([](std::string_view /*step*/, double /*share*/) { return false; });
    EXPECT_THROW(Progress(report_nothing, "work", 4).update(3), Cancelled);
  }
  reached("work", 5, 4);
  reached("work", 5, 0);
  EXPECT_THAT(shares, testing::ElementsAre(0.25, 1, 0));
}

}  // namespace terpsi::test
