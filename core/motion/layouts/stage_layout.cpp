#include "core/motion/layouts/stage_layout.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi::stage_layout {

Matrix encode(const Motion& motion) {
  const auto world = to_world(motion);
  const Curve heading = headings(world, motion.fps);
  Matrix features(motion.frames(), kColumns);
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const Quat unturn = yaw(-heading[frame]);
    const Index next = std::min(frame + 1, motion.frames() - 1);
    const Vec3 step = unturn * (motion.poses[next].root - motion.poses[std::max<Index>(0, next - 1)].root);
    features.block<1, kRootColumns>(frame, 0) << std::cos(heading[frame]), std::sin(heading[frame]), step.x(),
        step.z(), motion.poses[frame].root.y();
    for (Index slot = 0; slot < std::ssize(kJoints); ++slot) {
      const Eigen::Matrix3f axes = (unturn * world[frame].rotations[kJoints[slot]]).toRotationMatrix();
      features.block<1, 3>(frame, kRootColumns + 6 * slot) = axes.col(0);
      features.block<1, 3>(frame, kRootColumns + 6 * slot + 3) = axes.col(1);
    }
  }
  return features;
}

Motion decode(const Matrix& features, double fps) {
  Motion motion{fps, std::vector<Pose>(features.rows())};
  Vec3 place = Vec3::Zero();
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    Pose& pose = motion.poses[frame];
    const Quat turn = yaw(std::atan2(features(frame, 1), features(frame, 0)));
    pose.root = {place.x(), features(frame, 4), place.z()};
    place += turn * Vec3(features(frame, 2), 0, features(frame, 3));
    std::array<Quat, kJointCount> world;
    for (Index slot = 0; slot < std::ssize(kJoints); ++slot) {
      const Joint joint = kJoints[slot];
      const Vec3 x = features.block<1, 3>(frame, kRootColumns + 6 * slot);
      const Vec3 y = features.block<1, 3>(frame, kRootColumns + 6 * slot + 3);
      // The axis along the bone is kept exactly, as it places the next joint: X for arms, Y elsewhere.
      const bool is_arm = joint >= kLeftCollar && joint != kHead;
      world[joint] = turn * frame_from(x, is_arm ? x.cross(y).cross(x) : y);
      pose.rotations[joint] =
          joint == kPelvis ? world[joint] : world[kParents[joint]].conjugate() * world[joint];
    }
  }
  return motion;
}

Matrix axes_to_positions() {
  Matrix map = Matrix::Zero(9 * kJoints.size(), Index{3} * kJointCount);
  for (Index joint = 1; joint < kJointCount; ++joint) {
    const Index parent = kParents[joint];
    const Index slot = std::ranges::find(kJoints, parent) - kJoints.begin();
    map.middleCols<3>(3 * joint) = map.middleCols<3>(3 * parent);
    for (Index axis = 0; axis < 3; ++axis) {
      map.block<3, 3>(9 * slot + 3 * axis, 3 * joint).diagonal().array() +=
          rest_offset(static_cast<int>(joint))[axis];
    }
  }
  return map;
}

}  // namespace terpsi::stage_layout
