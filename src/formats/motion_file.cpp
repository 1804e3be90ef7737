#include "terpsi/formats/motion_file.hpp"

#include <algorithm>

#include "terpsi/base/files.hpp"
#include "terpsi/base/npy.hpp"
#include "terpsi/base/pickle.hpp"
#include "terpsi/formats/bvh.hpp"
#include "terpsi/formats/glb.hpp"
#include "terpsi/motion/contacts.hpp"
#include "terpsi/motion/humanml_layout.hpp"
#include "terpsi/motion/joint_fit.hpp"
#include "terpsi/motion/keypoint_fit.hpp"

namespace terpsi {
namespace {

constexpr double kAistFps = 60;

MotionFile from_keypoints(const Array& keypoints) {
  if (keypoints.shape.size() != 3 || keypoints.shape[1] != kKeypointCount || keypoints.shape[2] != 3) {
    throw Error("keypoints must be frames x 17 x 3, but the array is {}", describe(keypoints.shape));
  }
  auto [motion, error] = fit_keypoints(keypoints.matrix(), kAistFps);
  return {std::move(motion), MotionSource::kKeypoints, error};
}

MotionFile from_array(const Array& array) {
  constexpr double kJointsFps = 30;
  const auto from_positions = [](const Matrix& positions, double fps) -> MotionFile {
    return {fit_joints(positions, fps), MotionSource::kJoints, 0, positions};
  };
  const auto& shape = array.shape;
  const long points = shape.size() == 3 && shape[2] == 3 ? shape[1] : 0;
  if (points == kKeypointCount) return from_keypoints(array);
  if (points == kJointCount) return from_positions(array.matrix(), kJointsFps);
  if (points == humanml_layout::kHumanMl3d.joints)
    return from_positions(array.matrix(), humanml_layout::kHumanMl3d.fps);
  for (const auto variant : {humanml_layout::kHumanMl3d, humanml_layout::kTm2d}) {
    if (shape.size() == 2 && shape[1] == variant.columns())
      return from_positions(humanml_layout::decode(array.matrix()), variant.fps);
  }
  throw Error("a motion must be frames x 17 x 3, 22 x 3, 24 x 3, 263 or 287, but the array is {}",
              describe(shape));
}

Motion from_smpl(const std::map<std::string, Array>& arrays) {
  for (const char* key : {"smpl_trans", "smpl_scaling"}) {
    if (!arrays.contains(key)) throw Error("is not an AIST++ motion: it has 'smpl_poses' but no '{}'", key);
  }
  const Matrix poses = arrays.at("smpl_poses").matrix();
  const Matrix translations = arrays.at("smpl_trans").matrix();
  const auto& scaling = arrays.at("smpl_scaling").values;
  if (poses.cols() != 3L * kJointCount || translations.cols() != 3 || poses.rows() != translations.rows()) {
    throw Error("'smpl_poses' must be frames x 72 and 'smpl_trans' frames x 3, but they are {} and {}",
                describe(arrays.at("smpl_poses").shape), describe(arrays.at("smpl_trans").shape));
  }
  if (scaling.size() != 1 || !(scaling[0] > 0)) throw Error("'smpl_scaling' must be one positive number");
  if (!poses.allFinite() || !translations.allFinite())
    throw Error("the motion has values that are not numbers");
  const Vec3 template_pelvis(-0.00217368F, -0.24078915F, 0.02858379F);
  Motion motion{kAistFps, std::vector<Pose>(poses.rows())};
  for (long frame = 0; frame < motion.frames(); ++frame) {
    motion.poses[frame].root = Vec3(translations.row(frame)) / scaling[0] + template_pelvis;
    for (long joint = 0; joint < kJointCount; ++joint) {
      motion.poses[frame].rotations[joint] = from_rotation_vector(poses.block<1, 3>(frame, 3 * joint));
    }
  }
  return motion;
}

MotionFile from_pickle(const std::map<std::string, Array>& arrays) {
  if (arrays.contains("smpl_poses")) return {from_smpl(arrays), MotionSource::kSmpl};
  for (const char* key : {"keypoints3d_optim", "keypoints3d"}) {
    if (arrays.contains(key)) return from_keypoints(arrays.at(key));
  }
  throw Error("is not an AIST++ motion: it has neither 'smpl_poses' nor 'keypoints3d'");
}

bool stays_in_place(const Motion& motion) {
  return std::ranges::all_of(motion.poses, [&](const Pose& pose) {
    const Vec3 away = pose.root - motion.poses.front().root;
    return std::hypot(away.x(), away.z()) < 1e-3F;
  });
}

}  // namespace

MotionFile read_motion(const Path& file) {
  return read_animation(file, {});
}

MotionFile read_animation(const Path& file, std::string_view animation) {
  return about_file(file, [&]() -> MotionFile {
    const std::string extension = extension_of(file);
    if (extension == ".glb") return {read_glb(file, animation), MotionSource::kGlb};
    if (!animation.empty()) throw Error("only a .glb file has named animations");
    if (extension == ".bvh") return {read_bvh(file), MotionSource::kBvh};
    if (extension == ".pkl") return from_pickle(read_pickled_arrays(file));
    if (extension == ".npy") return from_array(read_npy(file));
    throw Error("motion is read from .bvh, .glb, .pkl and .npy files, not '{}'", extension);
  });
}

void put_on_stage(Motion& motion) {
  const bool in_place = stays_in_place(motion);
  ground(motion);
  animate_rigid_ankles(motion);
  // Contacts show better once the root moves roughly as it should, hence the second pass.
  for (int pass = 0; in_place && pass < 2; ++pass) travel_from_contacts(motion, find_contacts(motion));
  face_front(motion);
}

}  // namespace terpsi
