#include "terpsi/formats/bvh.hpp"

#include <rapidcheck/gtest.h>

#include "support/support.hpp"
#include "terpsi/base/text.hpp"

namespace terpsi::test {

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

RC_GTEST_PROP(Bvh, AnyMotionSurvivesTheRoundTrip, (std::uint64_t seed)) {
  const Scratch scratch;
  Motion motion = random_motion(seed, 3);
  motion.poses[1].rotations[kSpine1] = from_rotation_vector({kPi / 2, 0, 0});  // gimbal lock
  write_bvh(scratch / "a.bvh", motion);
  const Motion read = read_bvh(scratch / "a.bvh");
  RC_ASSERT(read.fps == 30);
  RC_ASSERT(largest_gap(read, motion) < 1e-4F);
}

TEST(Bvh, ASpinKeepsCountingItsDegrees) {
  const Scratch scratch;
  Motion motion{30, std::vector<Pose>(25)};
  for (int frame = 0; frame < 25; ++frame)
    motion.poses[frame].rotations[kPelvis] = yaw(kPi / 6 * static_cast<float>(frame));
  write_bvh(scratch / "a.bvh", motion);
  const std::string text = read_file(scratch / "a.bvh");
  EXPECT_NEAR(parse_number(split(split_lines(text).back())[5]).value_or(0), 720, 1e-3);
}

TEST(Bvh, SpellingAndNamesDoNotChangeTheMotion) {
  const Scratch scratch;
  const Motion motion = walk(1, 0.3F);
  write_bvh(scratch / "a.bvh", motion);
  const std::string clean = read_file(scratch / "a.bvh");
  const std::string renamed =
      replaced(replaced(replaced(clean, "JOINT ", "JOINT rig:"), "_knee", " Leg"), "_elbow", "ForeArm");
  for (const std::string& text :
       {replaced(clean, "\n", "\r\n"), replaced(clean, ".", ","), "\xEF\xBB\xBF" + clean, lower_case(clean),
        replaced(clean, "Frames: 30", "Frames: 999999999"), renamed}) {
    EXPECT_LT(largest_gap(read_bvh(scratch.file("b.bvh", text)), motion), 1e-4F);
  }
}

TEST(Bvh, FaultsAreNamed) {
  const Scratch scratch;
  write_bvh(scratch / "a.bvh", walk(1, 0));
  const std::string clean = read_file(scratch / "a.bvh");
  const auto error_in = [&](const std::string& text) {
    return error_of([&] { read_bvh(scratch.file("b.bvh", text)); });
  };
  EXPECT_THAT(error_in("hello"), says("b.bvh", "not a BVH"));
  EXPECT_THAT(error_in(clean.substr(0, clean.size() - 50)), HasSubstr("cut short"));
  EXPECT_THAT(error_in(replaced(clean, "Xposition", "Wposition")), says("line 5", "not a channel"));
  EXPECT_THAT(error_in(replaced(clean, "left_knee", "bone7")), HasSubstr("left_knee"));
  std::string deep = "HIERARCHY ROOT a {";
  for (int depth = 0; depth < 300; ++depth) deep += " JOINT b {";
  EXPECT_THAT(error_in(deep), HasSubstr("deeper than 256"));
}

}  // namespace terpsi::test
