#include "research/capture/results.hpp"

#include "core/base/files.hpp"
#include "core/base/npy.hpp"
#include "core/base/pickle.hpp"
#include "io/formats/motion_file.hpp"

namespace terpsi::capture {

Point up_of(const Reconstruction& result) {
  constexpr double kDancersSay = 0.05;
  constexpr double kSameAxis = 0.997;  // the cosine of about 4 degrees
  Point dancer = Point::Zero();
  for (const WorldPose& pose : to_world(result.fit.motion)) {
    const auto& at = pose.positions;
    dancer += (at[kPelvis] + at[kNeck] - at[kLeftAnkle] - at[kRightAnkle]).cast<double>();
  }
  dancer.normalize();
  // The rows of a level camera's picture are horizontal. The dancer settles what they leave open.
  Eigen::Matrix3d across = kDancersSay * Eigen::Matrix3d::Identity();
  for (const View& view : result.views) {
    const Point row = view.camera.rotation.row(0);
    if (std::abs(row.dot(dancer)) < 0.5) across += row * row.transpose();
  }
  Point up = (across.inverse() * dancer).normalized();
  Index axis = 0;
  if (up.cwiseAbs().maxCoeff(&axis) > kSameAxis) up = std::copysign(1.0, up[axis]) * Point::Unit(axis);
  return up;
}

Motion staged(const Reconstruction& result) {
  Motion motion = result.fit.motion;
  rotate(motion, shortest_arc(up_of(result).cast<float>(), Vec3::UnitY()));
  put_on_stage(motion);
  return motion;
}

void write_keypoints(const Path& file, const Reconstruction& result) {
  const auto array_of = [](const Matrix& track) {
    return Array{{track.rows(), kKeypointCount, 3}, Array::from(track).values};
  };
  if (extension_of(file) == ".npy") return write_npy(file, array_of(result.keypoints));
  if (extension_of(file) != ".pkl") throw FileError(file, "must be a .npy or .pkl file");
  write_pickled_arrays(file, {{"keypoints3d", array_of(result.triangulated)},
                              {"keypoints3d_optim", array_of(result.keypoints)},
                              {"fps", {{}, {static_cast<float>(result.fit.motion.fps)}}}});
}

}  // namespace terpsi::capture
