#include "io/formats/arrays/rotation_arrays.hpp"

#include "core/motion/cleanup/contacts.hpp"
#include "core/motion/layouts/matrix_layout.hpp"
#include "core/motion/retargeting/joint_fit.hpp"
#include "io/formats/arrays/motion_arrays.hpp"

namespace terpsi {
namespace {

constexpr Index kBodyColumns = Index{3} * kLeftHand;

/// A row is 6 zeros, the translation, and a row-major matrix for each joint.
MotionFile from_fact_result(const Matrix& rows) {
  constexpr Index kSeedFrames = 120;
  require_finite(rows, "frame");
  Motion motion = matrix_layout::decode(rows.rightCols(matrix_layout::kColumns), kAistFps);
  for (Pose& pose : motion.poses) pose.root += template_pelvis();
  return {.motion = std::move(motion), .format = "FACT result", .seed_frames = kSeedFrames};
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

/// Whether a row of so many values is SMPL's, SMPL-H's or SMPL-X's pose, or only that of their bodies.
bool is_pose_width(Index columns) {
  return columns == kBodyColumns || columns == 72 || columns == 156 || columns == 165;
}

Motion from_smpl(const NamedArrays& arrays, double fps) {
  const Matrix poses = arrays.at("smpl_poses").matrix();
  const Matrix translations = arrays.at("smpl_trans").matrix();
  if (!is_pose_width(poses.cols()) || translations.cols() != 3 || poses.rows() != translations.rows()) {
    throw Error(
        "'smpl_poses' must be frames x 72, 66 or 156 and 'smpl_trans' frames x 3, but they are {} and {}",
        describe(arrays.at("smpl_poses").shape), describe(arrays.at("smpl_trans").shape));
  }
  return from_axis_angles(poses.leftCols(poses.cols() == 72 ? 72 : kBodyColumns), translations, fps);
}

/// Rather than Z.
bool has_y_up(Motion motion) {
  rotate(motion, z_up_to_y_up());
  return !motion.poses.empty() && stands_along(joint_positions(motion), -Vec3::UnitZ());
}

/// For sources that may or may not have been put on the floor.
bool is_off_floor(const Motion& motion) {
  return !motion.poses.empty() && std::abs(resting_height(motion)) > 0.05F;
}

/// The first of `keys` that is there, or else an empty matrix.
Matrix any_of_keys(const NamedArrays& arrays, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (arrays.contains(key)) return arrays.at(key).matrix();
  }
  return {};
}

/// SMPL, SMPL-H or SMPL-X, whose first 22 joints are the same. AMASS's own files, which have 'dmpls', are Z
/// up. Others may be either way.
MotionFile from_amass(const NamedArrays& arrays) {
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
  if (!is_pose_width(columns))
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
  if (arrays.contains("dmpls") || !has_y_up(motion)) rotate(motion, z_up_to_y_up());
  return {.motion = std::move(motion),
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
  MotionFile file{fit_joints(positions, kEdgeFps), MotionSource::kJoints, 0, positions, "EDGE pickle"};
  if (!arrays.contains("smpl_poses") || !arrays.contains("smpl_trans")) return file;
  file.motion = from_smpl(arrays, kEdgeFps);
  file.source = MotionSource::kSmpl;
  if (file.motion.frames() != positions.rows()) throw Error("'full_pose' and 'smpl_poses' differ in length");
  rotate(file.motion, z_up_to_y_up());
  return file;
}

/// EDGE's, with Z up, and Lodge's, with Y up: in metres, with the pelvis itself as the translation.
MotionFile from_unscaled(const NamedArrays& arrays) {
  constexpr float kHighestPelvis = 10;
  const auto rate = stated_rate(arrays);
  Motion motion = from_smpl(arrays, rate.value_or(kEdgeFps));
  const bool is_z_up = !has_y_up(motion);
  if (is_z_up) rotate(motion, z_up_to_y_up());
  if (!motion.poses.empty() && std::abs(motion.poses[0].root.y()) > kHighestPelvis)
    throw Error("is not an AIST++ motion: it has 'smpl_poses' but no 'smpl_scaling', and is not in metres");
  const bool floats = is_off_floor(motion);
  return {.motion = std::move(motion),
          .format = is_z_up ? "EDGE pickle" : "Lodge pickle",
          .rate_is_assumed = !rate,
          .has_other_body = floats};
}

/// The root, and then the first two rows of each joint's matrix.
Motion from_six_values(const Matrix& rows) {
  require_finite(rows, "frame");
  Motion motion{kEdgeFps, std::vector<Pose>(rows.rows())};
  std::vector<double> misses;
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    motion.poses[frame].root = rows.block<1, 3>(frame, 0);
    for (Index joint = 0; joint < kLeftHand; ++joint) {
      const Vec3 x = rows.block<1, 3>(frame, 3 + 6 * joint);
      const Vec3 y = rows.block<1, 3>(frame, 6 + 6 * joint);
      const Vec3 z = x.cross(y);
      misses.push_back(std::isfinite(z.norm()) ? std::abs(z.norm() - 1) : INFINITY);
      motion.poses[frame].rotations[joint] = frame_from(x, z.cross(x)).conjugate();
    }
  }
  if (!(quantile(misses, 0.5) < 0.3))
    throw Error("its columns are not 6D rotations; if they are normalised, undo that first");
  return motion;
}

}  // namespace

std::optional<double> stated_rate(const NamedArrays& arrays) {
  const Matrix rate = any_of_keys(arrays, {"mocap_framerate", "mocap_frame_rate", "frame_rate", "fps"});
  if (rate.size() == 0) return std::nullopt;
  if (!(rate(0) >= 1 && rate(0) <= 1000)) throw Error("a frame rate of {} is not plausible", rate(0));
  return rate(0);
}

std::optional<MotionFile> from_smpl_parameters(const NamedArrays& arrays) {
  if (arrays.contains("full_pose") && !arrays.contains("smpl_scaling")) return from_edge(arrays);
  if (arrays.contains("smpl_poses"))
    return arrays.contains("smpl_scaling") || !arrays.contains("smpl_trans") ? from_aist(arrays)
                                                                             : from_unscaled(arrays);
  if (arrays.contains("poses") || arrays.contains("pose_body") || arrays.contains("body_pose"))
    return from_amass(arrays);
  if (!arrays.contains("q") || !arrays.contains("pos")) return std::nullopt;
  // EDGE's training data is AIST++ under other names. Its slices are in metres already.
  return from_aist({{"smpl_poses", arrays.at("q")},
                    {"smpl_trans", arrays.at("pos")},
                    {"smpl_scaling", arrays.contains("scale") ? arrays.at("scale") : Array{{1}, {1}}}});
}

std::optional<MotionFile> from_rotation_rows(const Matrix& rows) {
  constexpr Index kContacts = 4;
  const Index columns = rows.cols();
  if (columns == 225) return from_fact_result(rows);
  const bool has_contacts = columns == 139 || columns == 319;
  if (!has_contacts && columns != 135 && columns != 315 && columns != 159) return std::nullopt;
  Motion motion = columns == 159
                      ? from_axis_angles(rows.middleCols(3, kBodyColumns), rows.leftCols(3), kEdgeFps)
                      : from_six_values(rows.rightCols(columns - (has_contacts ? kContacts : 0)));
  const bool floats = is_off_floor(motion);
  return MotionFile{.motion = std::move(motion),
                    .format = has_contacts ? "Lodge array" : "FineDance array",
                    .has_other_body = floats};
}

}  // namespace terpsi
