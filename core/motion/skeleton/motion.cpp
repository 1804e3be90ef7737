#include "core/motion/skeleton/motion.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/array.hpp"
#include "core/base/error.hpp"
#include "core/base/limits.hpp"

namespace terpsi {

std::vector<WorldPose> to_world(const Motion& motion) {
  std::vector<WorldPose> world;
  world.reserve(motion.poses.size());
  for (const Pose& pose : motion.poses) world.push_back(to_world(pose));
  return world;
}

Matrix joint_positions(const Motion& motion) {
  Matrix rows(motion.frames(), 3 * kJointCount);
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const WorldPose world = to_world(motion.poses[frame]);
    for (Index joint = 0; joint < kJointCount; ++joint)
      rows.block<1, 3>(frame, 3 * joint) = world.positions[joint];
  }
  return rows;
}

Matrix to_pose_rows(const Motion& motion) {
  Matrix rows(motion.frames(), kPoseColumns);
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    rows.block<1, 3>(frame, 0) = motion.poses[frame].root;
    for (Index joint = 0; joint < kJointCount; ++joint) {
      auto rotation = rows.block<1, 4>(frame, 3 + 4 * joint);
      rotation = motion.poses[frame].rotations[joint].coeffs();
      if (frame > 0 && rotation.dot(rows.block<1, 4>(frame - 1, 3 + 4 * joint)) < 0) rotation *= -1;
    }
  }
  return rows;
}

Motion from_pose_rows(const Matrix& rows, double fps) {
  Motion motion{fps, std::vector<Pose>(rows.rows())};
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    motion.poses[frame].root = rows.block<1, 3>(frame, 0);
    for (Index joint = 0; joint < kJointCount; ++joint) {
      motion.poses[frame].rotations[joint].coeffs() = rows.block<1, 4>(frame, 3 + 4 * joint).normalized();
    }
  }
  return motion;
}

Motion from_given_pose_rows(const Matrix& rows, double fps) {
  if (!(fps >= 1 && fps <= 1000)) throw Error("the frame rate must be from 1 to 1000, not {}", fps);
  if (rows.rows() == 0 || rows.cols() != kPoseColumns)
    throw Error("a motion needs one or more frames of {} numbers, not {} of {}", kPoseColumns, rows.rows(),
                rows.cols());
  if (static_cast<double>(rows.rows()) / fps > limits::kSeconds + 1)
    throw Error("the motion is longer than the limit of 2 hours");
  require_finite(rows, "frame");
  for (int joint = 0; joint < kJointCount; ++joint) {
    Index frame = 0;
    if (rows.middleCols(3 + 4 * joint, 4).rowwise().norm().minCoeff(&frame) < 1e-3F)
      throw Error("frame {}: the quaternion of {} is zero", frame, kJointNames[joint]);
  }
  return from_pose_rows(rows, fps);
}

Motion sample_frames(const Motion& motion, std::span<const double> frames, double fps) {
  return from_pose_rows(sample_rows_cubic(to_pose_rows(motion), frames), fps);
}

Motion resampled(const Motion& motion, double fps) {
  return sample_frames(
      motion, steps(0, motion.fps / fps, std::max<Index>(1, nearest_index(motion.seconds() * fps))), fps);
}

Motion smoothed(const Motion& motion, double sigma_seconds) {
  return from_pose_rows(smooth(to_pose_rows(motion), sigma_seconds * motion.fps), motion.fps);
}

Curve headings(const std::vector<WorldPose>& world, double fps) {
  Matrix angles(world.size(), 1);
  float angle = 0;
  for (Index frame = 0; frame < angles.rows(); ++frame) {
    const auto& at = world[frame].positions;
    const Vec3 left = 2 * (at[kLeftHip] - at[kRightHip]) + at[kLeftShoulder] - at[kRightShoulder];
    // Lying on one side, the body faces nowhere in particular: keep the last heading.
    if (std::hypot(left.x(), left.z()) > 0.15F) {
      angle += std::remainder(std::atan2(-left.z(), left.x()) - angle, 2 * kPi);
    }
    angles(frame, 0) = angle;
  }
  return smooth(angles, 0.1 * fps);
}

void rotate(Motion& motion, const Quat& turn) {
  for (Pose& pose : motion.poses) {
    pose.root = turn * pose.root;
    pose.rotations[kPelvis] = turn * pose.rotations[kPelvis];
  }
}

void start_facing(Motion& motion, float heading) {
  const Vec3 start = horizontal(motion.poses.front().root);
  for (Pose& pose : motion.poses) pose.root -= start;
  rotate(motion, yaw(-heading));
}

void face_front(Motion& motion) {
  const Curve angles = headings(to_world(motion), motion.fps);
  start_facing(motion, std::atan2(angles.array().sin().sum(), angles.array().cos().sum()));
}

Curve limb_steps(const Motion& motion) {
  const auto world = to_world(motion);
  Curve distances = Curve::Zero(std::max<Index>(0, motion.frames() - 1));
  for (Index frame = 0; frame < distances.size(); ++frame) {
    const auto& from = world[frame].positions;
    const auto& to = world[frame + 1].positions;
    for (const Joint joint : kLimbJoints) {
      distances[frame] += (to[joint] - to[kPelvis] - from[joint] + from[kPelvis]).norm() / kLimbJoints.size();
    }
  }
  return distances;
}

}  // namespace terpsi
