#include "core/motion/editing/patching.hpp"

#include "core/motion/clocks/clock.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Patching, ChangesOnlyWhatIsNotKept) {
  for (std::uint64_t seed = 0; seed < 36; ++seed) {
    Random random(seed);
    const Motion motion = random_motion(seed, 1 + random.below(20));
    const Index first = random.below(motion.frames());
    const Patch patch{first, first + 1 + random.below(motion.frames() - first), static_cast<Kept>(seed % 3),
                      seed % 2 == 0};
    const Motion result = patched(motion, random_motion(seed + 100, motion.frames()), patch);
    ASSERT_TRUE(to_pose_rows(result).allFinite());
    for (Index frame = 0; frame < motion.frames(); ++frame) {
      const Kept kept = frame >= patch.first && frame < patch.end ? patch.kept : Kept::kAll;
      const Pose& pose = result.poses[frame];
      ASSERT_EQ(pose.root == motion.poses[frame].root, kept != Kept::kNothing) << seed;
      for (int joint = 0; joint < kJointCount; ++joint)
        ASSERT_EQ(pose.rotations[joint] == motion.poses[frame].rotations[joint], keeps(kept, joint)) << seed;
    }
  }
}

TEST(Patching, MeetsTheOldMotionAtBothEnds) {
  const Motion motion = walk(6, 0.3F);
  Motion made = walk(6, 0.25F);
  for (Pose& pose : made.poses) {
    pose.root.x() += 3;
    pose.rotations[kLeftElbow] = yaw(-0.5F);
  }
  const Motion result = patched(motion, made, {45, 135});
  const auto sharpest_turn = [](const Motion& some) {
    const Matrix places = joint_positions(some);
    return (places.topRows(178) - 2 * places.middleRows(1, 178) + places.bottomRows(178))
        .cwiseAbs()
        .maxCoeff();
  };
  EXPECT_LT(sharpest_turn(result), 1.3F * sharpest_turn(motion));
  EXPECT_LT(result.poses[90].rotations[kLeftElbow].angularDistance(yaw(-0.5F)), 1e-4F);
  EXPECT_LT(foot_slide(result), 0.03);
}

TEST(GuessedBeats, HaveTheTempoAndPhaseOfTheSteps) {
  Motion motion = walk(12, 0.3F, 36);
  motion.fps = 30;  // 100 BPM
  motion.poses.erase(motion.poses.begin(), motion.poses.begin() + 12);
  const BeatMap beats = guess_beats(motion, {});
  EXPECT_NEAR(beats.time_at(0), 0.2, 0.04);
  EXPECT_NEAR(beats.time_at(20), 12.2, 0.08);
  EXPECT_NEAR(guess_beats(motion, 75).time_at(1) - guess_beats(motion, 75).time_at(0), 0.8, 1e-9);
  EXPECT_EQ(guess_beats({30, std::vector(200, standing_pose())}, {}).beat_at(1), 2);
}

}  // namespace terpsi::test
