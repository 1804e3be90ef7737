#include "core/motion/retargeting/keypoint_fit.hpp"

#include "io/formats/motion_file.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

/// The median distance of hips, knees, ankles, shoulders, elbows and wrists, each body about its own root.
double median_limb_error(const Motion& one, const Motion& other) {
  std::vector<double> errors;
  for (Index frame = 0; frame < one.frames(); ++frame) {
    const auto first = to_world(one.poses[frame]).positions;
    const auto second = to_world(other.poses[frame]).positions;
    for (const int joint : {1, 2, 4, 5, 7, 8, 16, 17, 18, 19, 20, 21})
      errors.push_back((first[joint] - first[0] - second[joint] + second[0]).norm());
  }
  return quantile(errors, 0.5);
}

TEST(KeypointFit, RecoversAMotionThroughNoiseGapsAndWildPoints) {
  const Motion truth = walk(2, 0.3F, 60);
  Matrix points = 90 * keypoints_of(truth);
  Random random(1);
  points = points.unaryExpr([&](float value) { return value + static_cast<float>(random.uniform(-1, 1)); });
  points.middleRows(40, 3).setConstant(NAN);
  points(70, 27) = 5000;
  const KeypointFit fit = fit_keypoints(points, 60);
  EXPECT_LT(median_limb_error(fit.motion, truth), 0.015);
  EXPECT_LT(limb_steps(fit.motion).maxCoeff(), 1.2F * limb_steps(truth).maxCoeff());
}

TEST(KeypointFit, WillNotBendAKneeBackwards) {
  Motion impossible{60, std::vector<Pose>(5, standing_pose())};
  for (Pose& pose : impossible.poses) pose.rotations[kLeftKnee] = from_rotation_vector({-0.8F, 0, 0});
  const Motion fitted = fit_keypoints(keypoints_of(impossible), 60).motion;
  EXPECT_GT(to_rotation_vector(fitted.poses[4].rotations[kLeftKnee]).x(), -0.2F);
}

TEST(KeypointFit, RefusesWhatIsNotABody) {
  EXPECT_THAT(error_of([] { fit_keypoints(Matrix::Zero(10, 51), 60); }), HasSubstr("no length"));
  EXPECT_THAT(error_of([] { fit_keypoints(Matrix::Zero(10, 72), 60); }), HasSubstr("17 x 3"));
}

TEST(KeypointFit, AgreesWithAistsOwnPoses) {
  SKIP_WITHOUT_REFERENCE_DATA();
  for (const char* name : {"gBR_sBM_cAll_d04_mBR2_ch08.pkl", "gBR_sBM_cAll_d06_mBR2_ch06.pkl",
                           "gJS_sBM_cAll_d03_mJS2_ch07.pkl", "gJS_sFM_cAll_d02_mJS4_ch09.pkl"}) {
    const Path folder = reference_data() / "aistpp";
    const double error = median_limb_error(read_motion(folder / "keypoints3d" / name).motion,
                                           read_motion(folder / "motions" / name).motion);
    fmt::print("{}: {:.1f} cm\n", name, 100 * error);
    EXPECT_LT(error, 0.03);
  }
}

}  // namespace terpsi::test
