#include "io/formats/bvh/bvh.hpp"

#include <rapidcheck/gtest.h>

#include "core/base/text.hpp"
#include "core/motion/cleanup/contacts.hpp"
#include "io/formats/motion_file.hpp"
#include "tests/support/support.hpp"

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
        replaced(clean, "Frames: 30", "Frames: 999"), renamed, replaced(clean, "left_knee", "bone7")}) {
    EXPECT_LT(largest_gap(read_bvh(scratch.file("b.bvh", text)), motion), 1e-4F);
  }
}

TEST(Bvh, AReferencePoseInTheFirstFrameIsLeftOut) {
  const Scratch scratch;
  const Motion motion = walk(1, 0.3F);
  Motion with_reference = motion;
  with_reference.poses.insert(with_reference.poses.begin(), Pose());
  write_bvh(scratch / "a.bvh", with_reference);
  EXPECT_LT(largest_gap(read_bvh(scratch / "a.bvh"), motion), 1e-4F);
  write_bvh(scratch / "a.bvh", {30, std::vector(5, Pose())});
  EXPECT_EQ(read_bvh(scratch / "a.bvh").frames(), 5);
}

TEST(Bvh, PositionsOnEveryJointMayReplaceOffsetsOrAddToThem) {
  const Scratch scratch;
  const Motion motion = walk(1, 0.3F);
  write_bvh(scratch / "a.bvh", motion);
  ASSERT_EQ(scratch.python(R"(
import re
head, frames = re.split(r'(?<=Frame Time: 0.0333333333\n)', open('a.bvh').read())
offsets = np.array(re.findall(r'OFFSET (.*) (.*) (.*)\n\t+CHANNELS', head), float)
rows = np.loadtxt(frames.splitlines())
head = head.replace('CHANNELS 3', 'CHANNELS 6 Xposition Yposition Zposition')
for name, places, text in (('whole', offsets, head), ('added', 0 * offsets, head),
                           ('bare', offsets, re.sub('OFFSET .*', 'OFFSET 0 0 0', head))):
    values = np.concatenate([np.tile(places, (30, 1, 1)), rows[:, 3:].reshape(30, 24, 3)], 2)
    values[:, 0, :3] = rows[:, :3]
    open(name + '.bvh', 'w', encoding='utf-16').write(text + '\n'.join('\t'.join(map(str, row.flat)) for row in values)))"),
            0);
  for (const char* name : {"whole.bvh", "added.bvh"})
    EXPECT_LT(largest_gap(read_bvh(scratch / name), motion), 1e-4F) << name;
  // With no offsets, a frame has to serve as the rest.
  EXPECT_LT(largest_gap(read_bvh(scratch / "bare.bvh"), motion), 0.08F);
}

TEST(Bvh, FilesOfOtherToolsStandOnTheFloorAndFaceAsTheyDid) {
  SKIP_WITHOUT_REFERENCE_DATA();
  for (const auto& entry : std::filesystem::directory_iterator(reference_data() / "checks/bvh")) {
    MotionFile read = read_motion(entry.path());
    settle_on_floor(read, false);
    EXPECT_NEAR(resting_height(read.motion), 0, 1e-5) << entry.path();
    const auto at = to_world(read.motion.poses.front()).positions;
    EXPECT_GT(at[kHead].y(), 1.35) << entry.path();
    const Vec3 front = (at[kLeftHip] - at[kRightHip]).cross(Vec3::UnitY()).normalized();
    EXPECT_GT(front.dot(at[kLeftFoot] - at[kLeftAnkle] + at[kRightFoot] - at[kRightAnkle]), 0.15)
        << entry.path();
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
  EXPECT_THAT(error_in(replaced(clean, "Frames: 30", "Frames: 1000000000")),
              says("1000000000 frames", "limit"));
  EXPECT_THAT(error_in("HIERARCHY ROOT a { CHANNELS 1 Xposition } MOTION Frames: 1 Frame Time: 0.1 0"),
              says("no humanoid skeleton", "left_knee"));
  std::string deep = "HIERARCHY ROOT a {";
  for (int depth = 0; depth < 300; ++depth) deep += " JOINT b {";
  EXPECT_THAT(error_in(deep), HasSubstr("deeper than 256"));
}

}  // namespace terpsi::test
