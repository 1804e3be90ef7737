#include "io/formats/arrays/motion_arrays.hpp"

#include "core/motion/cleanup/contacts.hpp"
#include "core/motion/layouts/humanml_layout.hpp"
#include "core/motion/layouts/matrix_layout.hpp"
#include "core/motion/retargeting/joint_fit.hpp"
#include "core/motion/retargeting/keypoint_fit.hpp"

namespace terpsi {
namespace {

using NamedArrays = std::map<std::string, Array>;

constexpr Index kFactMotionColumns = 225;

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

/// A row is 6 zeros, the translation, and a row-major matrix for each joint.
MotionFile from_fact_result(const Matrix& rows) {
  constexpr Index kSeedFrames = 120;
  require_finite(rows, "frame");
  Motion motion = matrix_layout::decode(rows.rightCols(matrix_layout::kColumns), kAistFps);
  for (Pose& pose : motion.poses) pose.root += template_pelvis();
  return {.motion = std::move(motion), .format = "FACT result", .seed_frames = kSeedFrames};
}

MotionFile from_array(Array array) {
  constexpr double kJointsFps = 30;
  Shape& shape = array.shape;
  if (shape.size() > 2 && shape[0] == 1 && shape.back() > 3) shape.erase(shape.begin());  // a batch of one
  if (array.values.empty()) throw Error("the array is empty: {}", describe(shape));
  const Index points = shape.size() == 3 && shape[2] == 3 ? shape[1] : 0;
  const Index columns = shape.size() == 2 ? shape[1] : 0;
  if (points == kKeypointCount) return from_keypoints(array, kAistFps);
  if (points == kJointCount || columns == Index{3} * kJointCount) {
    MotionFile file = from_positions(array.matrix(), points > 0 ? kJointsFps : kAistFps, "24 joints");
    file.rate_is_assumed = true;
    return file;
  }
  if (points == humanml_layout::kHumanMl3d.joints)
    return from_positions(array.matrix(), humanml_layout::kHumanMl3d.fps, "22 joints");
  for (const auto variant : {humanml_layout::kHumanMl3d, humanml_layout::kTm2d}) {
    if (columns != variant.columns()) continue;
    require_finite(array.matrix(), "frame");
    return from_positions(humanml_layout::decode(array.matrix()), variant.fps,
                          variant.joints == kJointCount ? "TM2D features" : "HumanML3D features");
  }
  if (columns == kFactMotionColumns) return from_fact_result(array.matrix());
  throw Error("a motion must be frames x 17 x 3, 22 x 3, 24 x 3, 72, 225, 263 or 287, but the array is {}",
              describe(shape));
}

/// With the translation as the root. Joints past the end of a row of `poses` stay at rest.
Motion from_axis_angles(const Matrix& poses, const Matrix& translations, double fps) {
  require_finite(poses, "frame");
  require_finite(translations, "frame");
  if (poses.size() > 0 && std::max(poses.cwiseAbs().maxCoeff(), translations.cwiseAbs().maxCoeff()) > 1e9F)
    throw Error("it has values too large to be real");
  Motion motion{fps, std::vector<Pose>(poses.rows())};
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    motion.poses[frame].root = translations.row(frame);
    for (Index joint = 0; joint < poses.cols() / 3; ++joint)
      motion.poses[frame].rotations[joint] = from_rotation_vector(poses.block<1, 3>(frame, 3 * joint));
  }
  return motion;
}

Motion from_smpl(const NamedArrays& arrays, double fps) {
  const Matrix poses = arrays.at("smpl_poses").matrix();
  const Matrix translations = arrays.at("smpl_trans").matrix();
  if (poses.cols() != Index{3} * kJointCount || translations.cols() != 3 ||
      poses.rows() != translations.rows()) {
    throw Error("'smpl_poses' must be frames x 72 and 'smpl_trans' frames x 3, but they are {} and {}",
                describe(arrays.at("smpl_poses").shape), describe(arrays.at("smpl_trans").shape));
  }
  return from_axis_angles(poses, translations, fps);
}

/// The first of `keys` that is there, or else an empty matrix.
Matrix any_of_keys(const NamedArrays& arrays, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (arrays.contains(key)) return arrays.at(key).matrix();
  }
  return {};
}

std::optional<double> stated_rate(const NamedArrays& arrays) {
  const Matrix rate = any_of_keys(arrays, {"mocap_framerate", "mocap_frame_rate", "frame_rate", "fps"});
  if (rate.size() == 0) return std::nullopt;
  if (!(rate(0) >= 1 && rate(0) <= 1000)) throw Error("a frame rate of {} is not plausible", rate(0));
  return rate(0);
}

/// SMPL, SMPL-H or SMPL-X, whose first 22 joints are the same. AMASS's own files, which have 'dmpls', are Z
/// up. Others may be either way.
MotionFile from_amass(const NamedArrays& arrays) {
  constexpr Index kBodyColumns = Index{3} * kLeftHand;
  Matrix poses = any_of_keys(arrays, {"poses"});
  if (poses.size() == 0) {
    const Matrix root = any_of_keys(arrays, {"root_orient", "global_orient"});
    const Matrix body = any_of_keys(arrays, {"pose_body", "body_pose"});
    if (root.cols() != 3 || root.rows() != body.rows())
      throw Error("its body pose needs a 'root_orient' or 'global_orient' of as many frames x 3");
    poses.resize(root.rows(), 3 + body.cols());
    poses << root, body;
  }
  const Index columns = poses.cols();
  if (columns != kBodyColumns && columns != 72 && columns != 156 && columns != 165)
    throw Error(
        "its poses must have 66, 72, 156 or 165 values a frame, as axis times angle, but they have {}",
        columns);
  const Matrix translations = any_of_keys(arrays, {"trans", "transl"});
  if (translations.rows() != poses.rows() || translations.cols() != 3)
    throw Error("it needs a 'trans' or 'transl' of {} x 3", poses.rows());
  const auto rate = stated_rate(arrays);

  Motion motion =
      from_axis_angles(poses.leftCols(columns == 72 ? 72 : kBodyColumns), translations, rate.value_or(30));
  const bool is_smpl_x = columns == 165;
  for (Pose& pose : motion.poses) pose.root += is_smpl_x ? Vec3(0.003F, -0.351F, 0.012F) : template_pelvis();
  Motion turned = motion;
  rotate(turned, z_up_to_y_up());
  const bool is_y_up = !arrays.contains("dmpls") && stands_along(joint_positions(turned), -Vec3::UnitZ());
  return {.motion = is_y_up ? motion : turned,
          .format = is_smpl_x ? "SMPL-X parameters" : "SMPL parameters",
          .rate_is_assumed = !rate,
          .has_other_body = is_smpl_x};
}

MotionFile from_aist(const NamedArrays& arrays) {
  for (const char* key : {"smpl_trans", "smpl_scaling"}) {
    if (!arrays.contains(key)) throw Error("is not an AIST++ motion: it has 'smpl_poses' but no '{}'", key);
  }
  Motion motion = from_smpl(arrays, kAistFps);
  const auto& scaling = arrays.at("smpl_scaling").values;
  if (scaling.size() != 1 || !(scaling[0] > 0)) throw Error("'smpl_scaling' must be one positive number");
  for (Pose& pose : motion.poses) pose.root = pose.root / scaling[0] + template_pelvis();
  return {.motion = std::move(motion), .format = "AIST++ pickle"};
}

/// Z is up, and the translation is the pelvis itself.
MotionFile from_edge(const NamedArrays& arrays) {
  Matrix positions = arrays.at("full_pose").matrix();
  if (positions.cols() != Index{3} * kJointCount)
    throw Error("'full_pose' must be frames x 24 x 3, but it is {}", describe(arrays.at("full_pose").shape));
  Matrix::Map(positions.data(), positions.size() / 3, 3) *= z_up_to_y_up().toRotationMatrix().transpose();
  MotionFile file = from_positions(positions, kEdgeFps, "EDGE pickle");
  if (!arrays.contains("smpl_poses") || !arrays.contains("smpl_trans")) return file;
  file.motion = from_smpl(arrays, kEdgeFps);
  file.source = MotionSource::kSmpl;
  if (file.motion.frames() != positions.rows()) throw Error("'full_pose' and 'smpl_poses' differ in length");
  rotate(file.motion, z_up_to_y_up());
  return file;
}

}  // namespace

MotionFile motion_from_arrays(const NamedArrays& arrays) {
  if (arrays.contains("")) return from_array(arrays.at(""));
  if (arrays.contains("full_pose") && !arrays.contains("smpl_scaling")) return from_edge(arrays);
  if (arrays.contains("smpl_poses")) return from_aist(arrays);
  if (arrays.contains("poses") || arrays.contains("pose_body") || arrays.contains("body_pose"))
    return from_amass(arrays);
  for (const char* key : {"keypoints3d_optim", "keypoints3d"}) {
    if (arrays.contains(key)) return from_keypoints(arrays.at(key), stated_rate(arrays).value_or(kAistFps));
  }
  for (const char* key : {"pred_position", "dance_array"}) {
    if (arrays.contains(key)) return from_positions(arrays.at(key).matrix(), kAistFps, "Bailando positions");
  }
  throw Error(
      "is not an AIST++ motion: it has neither 'smpl_poses' nor 'keypoints3d'. Nor has it AMASS's 'poses', "
      "EDGE's 'full_pose' "
      "or Bailando's 'pred_position'");
}

}  // namespace terpsi
