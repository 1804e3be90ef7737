#include "research/capture/reconstruct.hpp"

#include "core/base/npy.hpp"
#include "io/formats/arrays/smpl_files.hpp"
#include "io/formats/motion_file.hpp"
#include "research/capture/reprojection.hpp"
#include "research/capture/results.hpp"
#include "tests/support/filming.hpp"

namespace terpsi::test {

/// A quantile of the distances between the points of two tracks.
double apart(const Matrix& one, const Matrix& other, double share = 0.5) {
  const Matrix difference = one - other;
  return quantile(Curve(Matrix::Map(difference.data(), difference.size() / 3, 3).rowwise().norm()), share);
}

void swap_left_and_right(Matrix& keypoints, Index first_frame, Index frames, Index first_keypoint = 1) {
  for (Index left = first_keypoint; left < kKeypointCount; left += 2)
    keypoints.block(first_frame, 3 * left, frames, 3)
        .swap(keypoints.block(first_frame, 3 * left + 3, frames, 3));
}

class Filmed : public testing::Test {
 protected:
  capture::Reconstruction reconstructed(capture::ReconstructOptions options = {}) {
    options.fps = 30;
    auto result = capture::reconstruct(views, options);
    report = capture::measure_reprojection(result, views);
    return result;
  }

  Motion motion = wander(4);
  Matrix truth = keypoints_of(motion);
  std::vector<capture::View> views = film(truth, camera_ring(4));
  capture::ReprojectionReport report;
};

TEST_F(Filmed, ADanceComesBackInPlaceSmoothAndWithSteadyBones) {
  const auto result = reconstructed();
  EXPECT_LT(apart(result.keypoints, truth), 0.85 * apart(result.triangulated, truth));
  EXPECT_LT(apart(result.keypoints, truth, 1), 0.025);
  EXPECT_LT(apart(joint_positions(result.fit.motion) * result.fit.scale, joint_positions(motion)), 0.02);
  const auto shin_spread = [](const Matrix& track) {
    const Curve lengths = (track.middleCols<3>(39) - track.middleCols<3>(45)).rowwise().norm();
    return quantile(lengths, 0.9) - quantile(lengths, 0.1);
  };
  EXPECT_LT(shin_spread(result.keypoints), 0.75 * shin_spread(result.triangulated));
  EXPECT_NEAR(report.keypoints.mpjpe, 2, 0.3);
  EXPECT_EQ(report.keypoints.pckh, 1);
  EXPECT_THAT(warnings_about(report), testing::IsEmpty());
  EXPECT_EQ(reconstructed().keypoints, result.keypoints);
}

TEST_F(Filmed, RoughCamerasAreRefinedUnlessTheyAreFixed) {
  reconstructed();
  const double best = report.keypoints.mpjpe;
  Random random(1);
  for (auto& view : views) view.camera = put_off(view.camera, random);
  swap_left_and_right(views[2].keypoints, 0, motion.frames());
  EXPECT_NEAR(reconstructed().fit.scale, 1, 0.06);
  EXPECT_LT(report.keypoints.mpjpe, 1.05 * best);
  EXPECT_EQ(reconstructed({.fixed_cameras = true}).views[1].camera.rotation, views[1].camera.rotation);
  EXPECT_TRUE(is_failure(report)) << as_table(report);
}

TEST_F(Filmed, OneKnockedCameraDoesNotMoveTheWorld) {
  views = film(truth, camera_ring(6));
  Random random(2);
  views[1].camera = put_off(views[1].camera, random);
  EXPECT_LT(apart(reconstructed().keypoints, truth), 0.015);
  EXPECT_NEAR(report.views[1].turned, 3, 0.7);
}

TEST_F(Filmed, MistakesOfSideWildPointsAndGapsAreSurvived) {
  Random random(3);
  swap_left_and_right(views[0].keypoints, 0, motion.frames());
  swap_left_and_right(views[1].keypoints, 30, 20, 11);
  for (auto& view : views) {
    for (Index index = 0; index < view.keypoints.size(); index += 3) {
      if (random.chance(0.03)) view.keypoints.data()[index] += 200;
      if (random.chance(0.2)) view.keypoints.data()[index + 2] = 0;
    }
    view.keypoints.middleCols<3>(9).setZero();  // nobody sees the left ear
  }
  auto result = reconstructed();
  EXPECT_LT(apart(result.keypoints.middleCols<3>(9), truth.middleCols<3>(9), 1), 0.04);
  EXPECT_LT(apart(result.keypoints.rightCols(36), truth.rightCols(36)), 0.008);
  EXPECT_LT(apart(result.keypoints.rightCols(36), truth.rightCols(36), 0.99), 0.04);
  EXPECT_TRUE(joint_positions(result.fit.motion).allFinite());
  EXPECT_GT(report.views[0].swapped, 0.95);
  EXPECT_NEAR(report.views[1].swapped, 0.06, 0.02);
}

TEST_F(Filmed, SidesAreFoundEvenIfTheViewsAgreeOnTheWrongOnes) {
  for (auto& view : views) swap_left_and_right(view.keypoints, 0, motion.frames());
  EXPECT_LT(apart(reconstructed().keypoints, truth), 0.008);
  views = film(truth, camera_ring(2));
  swap_left_and_right(views[1].keypoints, 0, motion.frames());
  EXPECT_LT(apart(reconstructed().keypoints, truth), 0.01);
}

TEST_F(Filmed, CamerasThatWereStartedByHandAreBroughtIntoStep) {
  const Matrix longer = keypoints_of(wander(8));
  const std::array lags = {0.0, 20.4, -13.0, 35.7};
  for (std::size_t view = 0; view < views.size(); ++view)
    views[view] = film(sample_rows_cubic(longer, steps(20 + lags[view], 1, 150)), {views[view].camera})[0];
  const auto result = reconstructed({.time_of = "cam1"});
  for (std::size_t view = 0; view < views.size(); ++view)
    EXPECT_NEAR(result.views[view].lag, lags[view], 0.15);
  EXPECT_LT(apart(result.keypoints, longer.middleRows(20, 150)), 0.01);
  EXPECT_THAT(warnings_about(report), testing::Contains(HasSubstr("'cam3' starts 13 frames earlier")));
  EXPECT_EQ(reconstructed({.fixed_timing = true}).views[1].lag, 0);
}

TEST_F(Filmed, AnyAxesAndUnitAreKeptAndCanBeStoodUpright) {
  const Eigen::Matrix3d turn =
      Eigen::AngleAxisd(2, capture::Point(1, 0.2, 0.4).normalized()).toRotationMatrix();
  const capture::Point origin(900, -4000, 70);
  for (auto& view : views) {
    view.camera.rotation *= turn.transpose();
    view.camera.translation = 1000 * view.camera.translation - view.camera.rotation * origin;
  }
  Matrix moved = truth;
  auto points = Matrix::Map(moved.data(), moved.size() / 3, 3);
  points = (1000 * points * turn.transpose().cast<float>()).rowwise() + origin.transpose().cast<float>();
  const auto result = reconstructed();
  EXPECT_LT(apart(result.keypoints, moved), 7);
  EXPECT_GT(capture::up_of(result).dot(turn.col(1)), std::cos(0.02));
  EXPECT_NEAR(capture::staged(result).poses[50].root.y(), motion.poses[50].root.y(), 0.04);

  const Scratch scratch;
  write_scaled_aist_pickle(scratch / "motion.pkl", result.fit.motion, result.fit.scale);
  EXPECT_LT(largest_gap(resampled(read_motion(scratch / "motion.pkl").motion, 30), result.fit.motion), 0.002);
  capture::write_keypoints(scratch / "points.pkl", result);
  EXPECT_EQ(read_motion(scratch / "points.pkl").motion.fps, 30);
}

TEST_F(Filmed, WhatNoTwoViewsSawIsToldOf) {
  for (std::size_t view = 1; view < views.size(); ++view) views[view].keypoints.middleRows(75, 30).setZero();
  EXPECT_TRUE(reconstructed().keypoints.allFinite());
  EXPECT_THAT(warnings_about(report), testing::Contains(HasSubstr("out of sight from 2.5 to 3.5 s")));
  for (std::size_t view = 1; view < views.size(); ++view) views[view].keypoints.middleCols<3>(30).setZero();
  EXPECT_THAT(error_of([&] { reconstructed(); }), HasSubstr("two views show the right wrist"));
}

TEST_F(Filmed, CamerasInOneLineAreWarnedOf) {
  std::vector<capture::Camera> cameras;
  for (const capture::Point& place : {capture::Point(0, 1.5, 4), {0.5, 0.5, 4}, {0, 1.5, -4}})
    cameras.push_back(capture::aimed_camera(place, {0, 1, 0}, 65, {1920, 1080}));
  views = film(truth.topRows(30), cameras);
  reconstructed();
  EXPECT_THAT(warnings_about(report), testing::Contains(HasSubstr("along one line")));
}

TEST_F(Filmed, AnyLengthWillDo) {
  for (const Index frames : {1, 2, 3, 91, 97}) {
    views = film(truth.topRows(frames), camera_ring(3));
    EXPECT_LT(apart(reconstructed().keypoints, truth.topRows(frames), 1), 0.04) << frames;
  }
}

TEST(Reconstruct, AgreesWithAistsOwnResults) {
  SKIP_WITHOUT_REFERENCE_DATA();
  const Path aist = reference_data() / "aistpp";
  const auto result_for = [&](const std::string& name, const std::vector<std::string>& only = {}) {
    const auto views =
        capture::pair_views(capture::read_recording(aist / "keypoints2d" / (name + ".pkl")),
                            capture::read_cameras(capture::camera_file_for(aist / "cameras", name)), {only});
    auto result = capture::reconstruct(views);
    const auto report = capture::measure_reprojection(result, views);
    EXPECT_LT(report.keypoints.mpjpe, 10);
    EXPECT_GE(report.keypoints.pckh, 0.98);
    EXPECT_EQ(capture::up_of(result), capture::Point::UnitY());
    return result;
  };
  const std::string take = "gBR_sBM_cAll_d04_mBR0_";
  EXPECT_LT(apart(result_for(take + "ch04").keypoints,
                  read_npy(aist / "keypoints3d" / (take + "ch04.npy")).matrix()),
            1);
  const Matrix ours = joint_positions(result_for(take + "ch01").fit.motion);
  const Matrix theirs = joint_positions(read_motion(aist / "motions" / (take + "ch01.pkl")).motion);
  for (const Index joint : kLimbJoints)
    EXPECT_LT(apart(ours.middleCols<3>(3 * joint), theirs.middleCols<3>(3 * joint)), 0.03) << joint;
  // From these three, c06 looks much the same with its sides swapped and two beats late.
  for (const capture::View& view : result_for(take + "ch01", {"c02", "c04", "c06"}).views)
    EXPECT_NEAR(view.lag, 0, 2) << view.camera.name;
}

}  // namespace terpsi::test
