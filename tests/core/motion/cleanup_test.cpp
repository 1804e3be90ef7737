#include <rapidcheck/gtest.h>

#include "tests/support/support.hpp"

namespace terpsi::test {

RC_GTEST_PROP(LegIk, ReachesTheTargetAndKeepsTheFootsRotation, (std::uint64_t seed)) {
  Random random(seed);
  Pose pose = standing_pose();
  const WorldPose before = to_world(pose);
  const Vec3 move =
      Eigen::Vector3d(random.uniform(-0.2, 0.2), random.uniform(0.1, 0.4), random.uniform(-0.2, 0.2))
          .cast<float>();
  reach_with_leg(pose, kLegs[1], before.positions[kRightAnkle] + move);
  const WorldPose after = to_world(pose);
  RC_ASSERT((after.positions[kRightFoot] - before.positions[kRightFoot] - move).norm() < 1e-4F);
  RC_ASSERT(to_rotation_vector(pose.rotations[kRightKnee]).x() > 0);
}

TEST(Contacts, AlternateInAWalk) {
  const Contacts contacts = find_contacts(walk(4, 0.3F));
  for (int beat = 0; beat < 8; ++beat)
    EXPECT_EQ(contacts[15 * beat + 7], (std::array{beat % 2 == 1, beat % 2 == 0}));
}

TEST(Contacts, GroundingKeepsAJump) {
  Motion motion{30, std::vector<Pose>(90, standing_pose())};
  for (int frame = 0; frame < 90; ++frame) {
    const float phase = static_cast<float>(frame - 45) / 7;
    motion.poses[frame].root.y() += 0.75F + 0.3F * std::max(0.0F, 1 - phase * phase);
  }
  clean_up(motion);
  EXPECT_NEAR(body_lift(to_world(motion.poses[10])), 0, 0.002);
  EXPECT_NEAR(body_lift(to_world(motion.poses[45])), 0.3, 0.02);
}

TEST(CleanUp, StopsSlidingAndSinkingAndLeavesTheUpperBodyAlone) {
  Motion motion = walk(8, 0);
  for (int frame = 0; frame < motion.frames(); ++frame) {
    const auto time = static_cast<float>(frame) / 30;
    motion.poses[frame].root += Vec3(0.04F * std::sin(9 * time), -0.04F + 0.015F * std::sin(5 * time), 0);
  }
  const Motion before = motion;
  clean_up(motion);
  EXPECT_GT(foot_slide(before), 0.2);
  EXPECT_LT(foot_slide(motion), 0.02);
  for (int frame = 0; frame < motion.frames(); ++frame) {
    EXPECT_NEAR(body_lift(to_world(motion.poses[frame])), 0, 0.01);
    for (int joint = kNeck; joint < kJointCount; ++joint)
      EXPECT_TRUE(motion.poses[frame].rotations[joint].isApprox(before.poses[frame].rotations[joint]));
  }
}

TEST(CleanUp, ToesLieFlatUnderARaisedHeel) {
  Motion motion{30, std::vector<Pose>(30, standing_pose())};
  for (Pose& pose : motion.poses) {
    for (const Leg& leg : kLegs) pose.rotations[leg.ankle] *= from_rotation_vector({0.6F, 0, 0});
  }
  clean_up(motion);
  EXPECT_NEAR((to_world(motion.poses[15]).rotations[kLeftFoot] * Vec3::UnitZ()).y(), 0, 0.03);
}

TEST(CleanUp, AddsNoMovementToAStillBody) {
  Motion motion{30, std::vector<Pose>(60, standing_pose())};
  clean_up(motion);
  EXPECT_LT(limb_steps(motion).maxCoeff(), 1e-5F);
}

TEST(CleanUp, KeepsAWandererOnStage) {
  Motion motion = walk(60, 0.1F);
  clean_up(motion);
  for (const Pose& pose : motion.poses) ASSERT_LT(std::hypot(pose.root.x(), pose.root.z()), 1.5F);
  EXPECT_LT(foot_slide(motion), 0.02);
}

TEST(Grounding, AHighJumpStaysWholeHoweverLongItLasts) {
  for (const double seconds : {0.5, 0.9, 1.3}) {
    Motion motion{30, std::vector(150, standing_pose())};
    for (Index frame = 0; frame <= nearest_index(30 * seconds); ++frame) {
      const double time = static_cast<double>(frame) / 30;
      motion.poses[50 + frame].root.y() += static_cast<float>(std::max(0.0, 4.9 * time * (seconds - time)));
    }
    const Motion before = motion;
    ground(motion);
    EXPECT_LT(largest_gap(motion, before), 0.06F) << seconds;
  }
}

TEST(CleanUp, ARoamingDancerKeepsTheGroundCovered) {
  Motion roaming = walk(6, 0.3F);
  Motion kept = roaming;
  clean_up_roaming(roaming, Curve::Ones(roaming.frames()));
  clean_up(kept);
  EXPECT_GT(roaming.poses.back().root.z(), 3);
  EXPECT_LT(kept.poses.back().root.z(), 1.2F);
}

TEST(CleanUp, OnAPathItKeepsTheWayThatWasMeant) {
  Motion gliding = walk(20, 0);
  for (Index frame = 0; frame < gliding.frames(); ++frame)
    gliding.poses[frame].root.x() += 0.005F * static_cast<float>(frame);
  Motion kept = gliding;
  clean_up_on_path(kept);
  EXPECT_NEAR(kept.poses.back().root.x(), 3, 0.3);
  EXPECT_LT(foot_slide(kept), 0.03);
  clean_up(gliding);
  EXPECT_LT(gliding.poses.back().root.x(), 1.5);
}

}  // namespace terpsi::test
