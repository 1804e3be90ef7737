#include "core/motion/layouts/bone_layout.hpp"

#include "core/motion/retargeting/joint_fit.hpp"

namespace terpsi::bone_layout {

Matrix encode(const Motion& motion) {
  Matrix features(motion.frames(), kColumns);
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const auto at = to_world(motion.poses[frame]).positions;
    features.block<1, 3>(frame, 0) = at[kPelvis];
    for (Index joint = 1; joint <= kBones; ++joint)
      features.block<1, 3>(frame, 3 * joint) = (at[joint] - at[kParents[joint]]).normalized();
  }
  return features;
}

Motion decode(const Matrix& features, double fps) {
  Matrix positions = features;
  for (Index joint = 1; joint <= kBones; ++joint) {
    const float length = rest_offset(static_cast<int>(joint)).norm();
    for (Index frame = 0; frame < features.rows(); ++frame) {
      positions.block<1, 3>(frame, 3 * joint) = positions.block<1, 3>(frame, Index{3} * kParents[joint]) +
                                                length * features.block<1, 3>(frame, 3 * joint).normalized();
    }
  }
  return fit_joints(positions, fps);
}

}  // namespace terpsi::bone_layout
