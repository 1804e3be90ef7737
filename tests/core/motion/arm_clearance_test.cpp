#include "core/motion/cleanup/arm_clearance.hpp"

#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(ArmClearance, TakesAHandOutOfTheChestSmoothlyAndLeavesTheRest) {
  const auto from_spine = [](const Pose& pose) {
    const auto at = to_world(pose).positions;
    return horizontal(at[kLeftHand] - (at[kPelvis] + at[kNeck]) / 2).norm();
  };
  Motion motion{30, std::vector(150, standing_pose())};
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const auto time = static_cast<double>(frame);
    const auto share = static_cast<float>(smoothstep(50, 70, time) - smoothstep(80, 100, time));
    auto& rotations = motion.poses[frame].rotations;
    rotations[kLeftShoulder] = rotations[kLeftShoulder].slerp(share, from_rotation_vector({0, 0, -1}));
    rotations[kLeftElbow] = rotations[kLeftElbow].slerp(share, from_rotation_vector({0, -0.4F, -2}));
  }
  const Motion before = motion;
  ASSERT_LT(from_spine(before.poses[75]), 0.08F);
  keep_arms_clear(motion);
  EXPECT_GT(from_spine(motion.poses[75]), 0.1F);
  EXPECT_LT(limb_steps(motion).maxCoeff(), 0.015F) << "the arm pops";
  const Matrix change = joint_positions(motion) - joint_positions(before);
  EXPECT_TRUE(change.topRows(20).isZero(0));
  EXPECT_TRUE(change.leftCols(Index{3} * kLeftElbow).isZero(0));
}

}  // namespace terpsi::test
