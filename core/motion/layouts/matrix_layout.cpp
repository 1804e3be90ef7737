#include "core/motion/layouts/matrix_layout.hpp"

#include <Eigen/SVD>

namespace terpsi::matrix_layout {
namespace {

Quat nearest_rotation(const Eigen::Matrix3f& matrix) {
  const Eigen::JacobiSVD<Eigen::Matrix3f> svd(matrix, Eigen::ComputeFullU | Eigen::ComputeFullV);
  Eigen::Matrix3f left = svd.matrixU();
  if ((left * svd.matrixV().transpose()).determinant() < 0) left.col(2) *= -1;
  return Quat(Eigen::Matrix3f(left * svd.matrixV().transpose())).normalized();
}

}  // namespace

Matrix encode(const Motion& motion) {
  Matrix features(motion.frames(), kColumns);
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const Pose& pose = motion.poses[frame];
    features.block<1, 3>(frame, 0) = pose.root;
    for (Index joint = 0; joint < kJointCount; ++joint)
      Eigen::Matrix3f::Map(&features(frame, 3 + 9 * joint)) =
          pose.rotations[joint].toRotationMatrix().transpose();
  }
  return features;
}

Motion decode(const Matrix& features, double fps) {
  Motion motion{fps, std::vector<Pose>(features.rows())};
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    Pose& pose = motion.poses[frame];
    pose.root = features.block<1, 3>(frame, 0);
    for (Index joint = 0; joint < kJointCount; ++joint)
      pose.rotations[joint] =
          nearest_rotation(Eigen::Matrix3f::Map(&features(frame, 3 + 9 * joint)).transpose());
  }
  return motion;
}

}  // namespace terpsi::matrix_layout
