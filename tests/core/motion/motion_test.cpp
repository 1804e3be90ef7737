#include <rapidcheck/gtest.h>

#include "core/motion/layouts/stage_layout.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Skeleton, RotationsCarryTheJointsBelow) {
  Pose pose;
  pose.rotations[kLeftShoulder] = from_rotation_vector({0, 0, kPi / 2});
  const auto at = to_world(pose).positions;
  EXPECT_TRUE(
      (at[kLeftElbow] - at[kLeftShoulder]).isApprox(Vec3(0.01564902F, 0.2553319F, -0.02294649F), 1e-5F));
  EXPECT_NEAR(body_lift(to_world(standing_pose())), 0, 0.006);
}

TEST(Skeleton, TheMirrorSwapsSides) {
  const Pose pose = walk(0.3, 0.3F).poses.back();
  const auto at = to_world(pose).positions;
  const auto reflected = to_world(mirrored(pose)).positions;
  for (int joint = 0; joint < kJointCount; ++joint) {
    // SMPL is not quite symmetric.
    EXPECT_LT((reflected[kMirrorJoints[joint]] - at[joint].cwiseProduct(Vec3(-1, 1, 1))).norm(), 0.05F);
  }
}

RC_GTEST_PROP(StageLayout, KeepsEveryJointWhereItWas, (std::uint64_t seed)) {
  Motion motion = random_motion(seed, 4);
  const Vec3 start = motion.poses[0].root.cwiseProduct(Vec3(1, 0, 1));
  for (Pose& pose : motion.poses) pose.root -= start;
  RC_ASSERT(largest_gap(stage_layout::decode(stage_layout::encode(motion), 30), motion) < 1e-4F);
}

TEST(StageLayout, PositionsAreLinearInTheAxes) {
  Motion motion = random_motion(1, 1);
  motion.poses[0].root.setZero();
  Matrix axes(1, 9 * stage_layout::kJoints.size());
  for (Index slot = 0; slot < std::ssize(stage_layout::kJoints); ++slot) {
    const Eigen::Matrix3f rotation =
        to_world(motion.poses[0]).rotations[stage_layout::kJoints[slot]].toRotationMatrix();
    std::copy_n(rotation.data(), 9, &axes(0, 9 * slot));
  }
  EXPECT_TRUE(axes.lazyProduct(stage_layout::axes_to_positions()).isApprox(joint_positions(motion), 1e-5F));
}

TEST(Clock, BeatsMapBothWaysAndRunOnPastTheEnds) {
  const BeatMap map({1, 2, 2.5});
  EXPECT_DOUBLE_EQ(map.time_at(1.5), 2.25);
  EXPECT_DOUBLE_EQ(map.time_at(-2), -1);
  EXPECT_DOUBLE_EQ(map.beat_at(3.5), 4);
  EXPECT_DOUBLE_EQ(map.beat_at(1.5), 0.5);
  EXPECT_THAT(error_of([] { static_cast<void>(BeatMap({1, 1})); }), HasSubstr("rising"));
}

TEST(Clock, OneStepAtTwoTemposIsOnePatternOnTheBeatClock) {
  const Motion fast = walk(4, 0.2F, 60);
  Motion slow = fast;
  slow.fps = 40;
  EXPECT_LT(largest_gap(onto_clock(fast, BeatMap::steady(120), {}, 120),
                        onto_clock(slow, BeatMap::steady(80), {}, 120)),
            1e-4F);
}

TEST(Clock, MotionSurvivesTheTripOnEitherClock) {
  const BeatMap uneven({0, 0.5, 1.1, 1.55, 2});
  for (const Clock clock : {Clock{Clock::Unit::kBeats, 32}, Clock{Clock::Unit::kSeconds, 60}}) {
    const Motion there = onto_clock(walk(4, 0.2F, 60), uneven, clock, 220);
    EXPECT_LT(largest_gap(off_clock(there, uneven, clock, 0, 3, 60), walk(3, 0.2F, 60)), 0.005F);
  }
}

TEST(Clock, GrooveIsHighOnlyAtTheTrueTempo) {
  const Curve distances = limb_steps(walk(8, 0.2F));
  EXPECT_GT(groove(distances, 15), 0.8);
  EXPECT_LT(groove(distances, 18), 0.05);
}

}  // namespace terpsi::test
