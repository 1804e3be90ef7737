#include "terpsi/motion/retarget.hpp"

#include "support/support.hpp"

namespace terpsi::test {

TEST(Retarget, AZUpRigInInchesGivesTheSameMotion) {
  const Quat to_z_up = from_rotation_vector({kPi / 2, 0, 0});
  const auto converted = [&](const Vec3& metres) -> Vec3 { return to_z_up * metres / 0.0254F; };
  std::vector<RigJoint> rig(kJointCount);
  for (int joint = 0; joint < kJointCount; ++joint)
    rig[joint] = {std::string(kJointNames[joint]), kParents[joint], converted(rest_offset(joint))};
  const Motion truth = walk(1, 0.3F);
  const Motion motion = retarget_to_smpl(rig, truth.frames(), 30, [&](long frame, int joint) -> RigTransform {
    const Pose& pose = truth.poses[frame];
    return {joint == kPelvis ? converted(pose.root) : rig[joint].offset,
            to_z_up * pose.rotations[joint] * to_z_up.conjugate()};
  });
  EXPECT_LT(largest_gap(motion, truth), 1e-4F);
}

}  // namespace terpsi::test
