#include "io/formats/arrays/motion_arrays.hpp"

#include "core/motion/layouts/humanml_layout.hpp"
#include "core/motion/retargeting/joint_fit.hpp"
#include "core/motion/retargeting/keypoint_fit.hpp"
#include "io/formats/arrays/rotation_arrays.hpp"
#include "io/formats/arrays/samples.hpp"

namespace terpsi {
namespace {

MotionFile from_keypoints(const Array& keypoints, double fps) {
  if (keypoints.shape.size() != 3 || keypoints.shape[1] != kKeypointCount || keypoints.shape[2] != 3) {
    throw Error("keypoints must be frames x 17 x 3, but the array is {}", describe(keypoints.shape));
  }
  const Matrix points = keypoints.matrix();
  KeypointFit fit = fit_keypoints(points, fps);
  return {.motion = std::move(fit.motion),
          .source = MotionSource::kKeypoints,
          .fit_error = fit.error,
          .format = "17 keypoints",
          .bridged_points = ((!points.array().isFinite()).count() + 2) / 3};
}

MotionFile from_positions(const Matrix& positions, double fps, std::string_view format) {
  return {fit_joints(positions, fps), MotionSource::kJoints, 0, positions, format};
}

MotionFile from_h36m(const Matrix& positions, std::optional<double> fps) {
  constexpr double kH36mFps = 50;
  KeypointFit fit = fit_h36m(positions, fps.value_or(kH36mFps));
  // Estimators give positions about the pelvis or the camera, so the floor is anywhere.
  return {.motion = std::move(fit.motion),
          .source = MotionSource::kKeypoints,
          .fit_error = fit.error,
          .format = "Human3.6M joints",
          .rate_is_assumed = !fps,
          .has_other_body = true};
}

/// Throws unless the user or the proportions tell it.
JointOrder order_of(const Matrix& positions, const ReadOptions& options) {
  const Index joints = positions.cols() / 3;
  const auto order = options.joint_order ? options.joint_order : joint_order_of(positions);
  if (order && !has_joint_count(*order, joints))
    throw Error("it has {} joints, which the order {} does not", joints,
                kJointOrderNames[static_cast<int>(*order)]);
  if (order) return *order;
  std::vector<std::string_view> possible;
  for (const std::string_view name : kJointOrderNames) {
    if (has_joint_count(joint_order_named(name), joints)) possible.push_back(name);
  }
  throw Error(
      "the proportions of its {} joints do not tell their order. If you know it, give --joint-order {}",
      joints, fmt::join(possible, " or "));
}

/// `is_flat` if the array had no axis for the joints.
MotionFile from_points(const Array& array, bool is_flat, const ReadOptions& options) {
  constexpr double kJointsFps = 30;
  const Matrix positions = array.matrix();
  if (has_joint_count(JointOrder::kSmpl, positions.cols() / 3)) require_finite(positions, "frame");
  const JointOrder order = order_of(positions, options);
  if (order == JointOrder::kCoco) return from_keypoints(array, kAistFps);
  if (order == JointOrder::kH36m) return from_h36m(positions, std::nullopt);
  if (positions.cols() == Index{3} * kLeftHand)
    return from_positions(positions, humanml_layout::kHumanMl3d.fps, "22 joints");
  MotionFile file = from_positions(positions, is_flat ? kAistFps : kJointsFps, "24 joints");
  file.rate_is_assumed = true;
  return file;
}

MotionFile from_array(const Array& array, const ReadOptions& options) {
  const Shape& shape = array.shape;
  const Index points = shape.size() == 3 && shape[2] == 3 ? shape[1] : 0;
  const Index columns = shape.size() == 2 ? shape[1] : 0;
  if (has_joint_count(JointOrder::kH36m, points) || has_joint_count(JointOrder::kSmpl, points) ||
      columns == Index{3} * kJointCount)
    return from_points(array, columns > 0, options);
  for (const auto variant : {humanml_layout::kHumanMl3d, humanml_layout::kTm2d}) {
    if (columns != variant.columns()) continue;
    require_finite(array.matrix(), "frame");
    return from_positions(humanml_layout::decode(array.matrix()), variant.fps,
                          variant.joints == kJointCount ? "TM2D features" : "HumanML3D features");
  }
  if (auto file = columns > 0 ? from_rotation_rows(array.matrix()) : std::nullopt) return std::move(*file);
  throw Error(
      "a motion must be frames x 17, 22, 24 or 32 x 3, or frames x 72, 135, 139, 159, 225, 263, 287, 315 or "
      "319, but the array is {}",
      describe(shape));
}

/// Their name mostly means COCO's order, but some estimators use it for Human3.6M's.
MotionFile from_named_keypoints(const Array& keypoints, std::optional<double> fps,
                                const ReadOptions& options) {
  const bool has_17 = keypoints.shape.size() == 3 && keypoints.shape[0] > 0 &&
                      keypoints.shape[1] == kKeypointCount && keypoints.shape[2] == 3;
  if (has_17 &&
      (options.joint_order ? options.joint_order : joint_order_of(keypoints.matrix())) == JointOrder::kH36m)
    return from_h36m(keypoints.matrix(), fps);
  return from_keypoints(keypoints, fps.value_or(kAistFps));
}

}  // namespace

MotionFile motion_from_arrays(const NamedArrays& arrays, const ReadOptions& options) {
  if (arrays.contains("")) return from_array(chosen_sample(arrays.at(""), options.animation, {}), options);
  if (arrays.contains("motion")) {  // MDM's
    const auto lengths = arrays.contains("lengths") ? arrays.at("lengths").values : std::vector<float>();
    return from_array(chosen_sample(arrays.at("motion"), options.animation, lengths), options);
  }
  if (!options.animation.empty()) throw Error("it holds one motion, and no samples or named animations");
  if (auto file = from_smpl_parameters(arrays)) return std::move(*file);
  for (const char* key : {"keypoints3d_optim", "keypoints3d"}) {
    if (arrays.contains(key)) return from_named_keypoints(arrays.at(key), stated_rate(arrays), options);
  }
  if (arrays.contains("reconstruction"))  // as several pose estimators call it
    return from_array(chosen_sample(arrays.at("reconstruction"), "", {}), options);
  for (const char* key : {"pred_position", "dance_array"}) {
    if (arrays.contains(key)) return from_positions(arrays.at(key).matrix(), kAistFps, "Bailando positions");
  }
  throw Error(
      "is not an AIST++ motion: it has neither 'smpl_poses' nor 'keypoints3d'. Nor has it AMASS's 'poses', "
      "EDGE's 'full_pose', MDM's 'motion' or Bailando's 'pred_position'");
}

}  // namespace terpsi
