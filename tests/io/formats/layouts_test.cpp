#include "io/formats/arrays/layouts.hpp"

#include "core/base/npy.hpp"
#include "core/motion/layouts/humanml_layout.hpp"
#include "core/motion/retargeting/joint_fit.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Layouts, EachComesBackAsTheSameMotion) {
  const Scratch scratch;
  for (const auto& [layout, fps, columns] :
       {std::tuple("joints", 30, 24), std::tuple("hml263", 20, 263), std::tuple("tm2d287", 60, 287)}) {
    Motion motion = walk(3, 0.2F, fps);
    for (Index frame = 0; frame < motion.frames(); ++frame)
      motion.poses[frame].rotations[kPelvis] = yaw(3 * static_cast<float>(frame) / static_cast<float>(fps));
    const Array array = in_layout({motion}, layout);
    EXPECT_EQ(array.shape[1], columns);
    write_npy(scratch / "a.npy", array);
    const Motion read = read_motion(scratch / "a.npy").motion;
    EXPECT_EQ(read.fps, fps);
    motion.poses.resize(read.frames());
    // The features start at the origin, facing front, and HumanML3D's rest on their own floor.
    EXPECT_LT(largest_gap(read, motion), columns == 24 ? 0.001F : 0.06F) << layout;
  }
}

TEST(JointFit, FindsTheTwistOfABentLimb) {
  Motion motion{30, {standing_pose()}};
  Pose& pose = motion.poses[0];
  pose.rotations[kLeftHip] = from_rotation_vector({-0.8F, 0.7F, 0.2F});
  pose.rotations[kLeftKnee] = from_rotation_vector({1.3F, 0, 0});
  pose.rotations[kRightShoulder] = from_rotation_vector({-1.2F, 0.3F, 0.4F});
  pose.rotations[kRightElbow] = from_rotation_vector({0, 1.4F, 0});
  const Pose fitted = fit_joints(100 * joint_positions(motion), 30).poses[0];
  EXPECT_LT(largest_gap({30, {fitted}}, motion), 0.005F);
  for (const Joint joint : {kLeftHip, kLeftKnee, kRightShoulder, kRightElbow})
    EXPECT_LT(to_world(fitted).rotations[joint].angularDistance(to_world(pose).rotations[joint]), 0.05F)
        << joint;
}

TEST(Layouts, The263AgreeWithHumanMl3dBothWays) {
  SKIP_WITHOUT_REFERENCE_DATA();
  for (const char* name : {"000000.npy", "012314.npy"}) {
    const Path folder = reference_data() / "checks/humanml3d";
    const Matrix features = read_npy(folder / "new_joint_vecs" / name).matrix();
    Matrix joints = read_npy(folder / "new_joints" / name).matrix();
    const Matrix decoded = in_layout(read_motion(folder / "new_joint_vecs" / name), "joints").matrix();
    const float to_joints = (decoded.leftCols(66) - joints).cwiseAbs().maxCoeff();

    // The published joints lack the last pose that the features were made from. Its steps give it back.
    const Index last = joints.rows() - 1;
    const Quat unturn = yaw(-2 * features.col(0).head(last).sum());
    joints.conservativeResize(last + 2, 66);
    for (Index column = 0; column < 66; column += 3) {
      joints.block<1, 3>(last + 1, column) =
          Vec3(joints.block<1, 3>(last, column)) + unturn * Vec3(features.block<1, 3>(last, 193 + column));
    }
    const Matrix encoded =
        in_layout({fit_joints(joints, 20), MotionSource::kJoints, 0, joints}, "hml263").matrix();
    const float to_features = (encoded - features).cwiseAbs().maxCoeff();
    fmt::print("{}: largest error {:.1e} to joints, {:.1e} to features\n", name, to_joints, to_features);
    EXPECT_LT(std::max(to_joints, to_features), 1e-4F);
  }
}

}  // namespace terpsi::test
