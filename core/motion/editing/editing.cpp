#include "core/motion/editing/editing.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/cleanup/contacts.hpp"

namespace terpsi {
namespace {

/// Moves the root so that the body's lowest part is `lift` above the floor.
void set_lift(Pose& pose, float lift) {
  pose.root.y() += lift - body_lift(to_world(pose));
}

/// Turns each joint by `share` of the way that leads from `from` to `to`, keeping the pose's lift.
void shift_pose(Pose& pose, const Pose& from, const Pose& to, float share) {
  const float lift = std::max(
      0.0F, body_lift(to_world(pose)) + share * (body_lift(to_world(to)) - body_lift(to_world(from))));
  for (int joint = 0; joint < kJointCount; ++joint) {
    const Quat difference = to.rotations[joint] * from.rotations[joint].conjugate();
    pose.rotations[joint] = (Quat::Identity().slerp(share, difference) * pose.rotations[joint]).normalized();
  }
  set_lift(pose, lift);
}

/// Draws the knees up by `share`. A body that is blended straight between lying and standing tips like a
/// plank.
void tuck_legs(Pose& pose, float share) {
  for (const Leg& leg : kLegs) {
    pose.rotations[leg.hip] = pose.rotations[leg.hip].slerp(share, from_rotation_vector({-1.9F, 0, 0}));
    pose.rotations[leg.knee] = pose.rotations[leg.knee].slerp(share, from_rotation_vector({2.3F, 0, 0}));
  }
}

}  // namespace

float pose_distance(const Pose& one, const Pose& other) {
  const WorldPose first = to_world(one);
  const WorldPose second = to_world(other);
  Vec3 apart = one.root - other.root;
  apart.y() = 0;
  float total = 0;
  for (int joint = 0; joint < kJointCount; ++joint)
    total += (first.positions[joint] - second.positions[joint] - apart).norm();
  return total / static_cast<float>(kJointCount);
}

void rescale(Motion& motion, float gain) {
  const Pose mean = from_pose_rows(to_pose_rows(motion).colwise().mean(), motion.fps).poses[0];
  for (Pose& pose : motion.poses) {
    const float lift = body_lift(to_world(pose));
    const Quat pelvis = pose.rotations[kPelvis];
    pose = blend(mean, pose, gain);
    // A turn cannot be scaled: half way round, the short way back to the mean changes sides.
    const auto turned =
        static_cast<float>(smoothstep(0.8, 2.2, pelvis.angularDistance(mean.rotations[kPelvis])));
    pose.rotations[kPelvis] = pose.rotations[kPelvis].slerp(turned, pelvis);
    set_lift(pose, gain * lift);
  }
}

void replace_arms(Motion& motion, const Motion& other) {
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    for (int joint = kLeftCollar; joint < kJointCount; ++joint) {
      if (joint != kHead) motion.poses[frame].rotations[joint] = other.poses[frame].rotations[joint];
    }
  }
}

void append_smoothly(Motion& motion, Motion next, Index ease_frames) {
  const Index seam = motion.frames();
  if (seam < 2 || next.frames() < 2) {
    motion.poses.insert(motion.poses.end(), next.poses.begin(), next.poses.end());
    return;
  }
  // Both sides as they would be half a frame past their ends.
  const Pose leaving = blend(motion.poses[seam - 2], motion.poses[seam - 1], 1.5F);
  const Pose arriving = blend(next.poses[1], next.poses[0], 1.5F);
  const Vec3 carry = horizontal(leaving.root - arriving.root);
  for (Pose& pose : next.poses) pose.root += carry;
  ease_frames = std::min({ease_frames, seam, next.frames()});
  for (Index step = 0; step < ease_frames; ++step) {
    const auto reach = static_cast<double>(ease_frames);
    const auto share = static_cast<float>(1 - smoothstep(-reach, reach, static_cast<double>(step) + 0.5));
    shift_pose(motion.poses[seam - 1 - step], leaving, arriving, share);
    shift_pose(next.poses[step], arriving, leaving, share);
  }
  motion.poses.insert(motion.poses.end(), next.poses.begin(), next.poses.end());
}

void overlay(Motion& motion, const Motion& over, Index first, const Curve& weights) {
  if (first >= motion.frames() || first + over.frames() <= 0) return;
  const Matrix below =
      to_pose_rows(sample_frames(motion, steps(static_cast<double>(first), 1, over.frames()), 1));
  Matrix above = to_pose_rows(over);
  // Each fade picks its way round once, where it is half done; picked by the frame, it could change sides.
  Index peak = 0;
  weights.maxCoeff(&peak);
  for (const auto& [from, count] :
       {std::pair(Index{0}, peak + 1), std::pair(peak + 1, over.frames() - peak - 1)}) {
    Index middle = 0;
    if (count > 0) (weights.segment(from, count).array() - 0.5F).abs().minCoeff(&middle);
    for (Index column = 3; count > 0 && column < kPoseColumns; column += 4) {
      if (above.block<1, 4>(from + middle, column).dot(below.block<1, 4>(from + middle, column)) < 0)
        above.block(from, column, count, 4) *= -1;
    }
  }
  const Motion mixed = from_pose_rows(below + weights.asDiagonal() * (above - below), motion.fps);
  Vec3 shift = Vec3::Zero();
  for (Index frame = std::max<Index>(0, -first); first + frame < motion.frames(); ++frame) {
    Pose& pose = motion.poses[first + frame];
    if (frame < over.frames()) {
      const Index before = std::max<Index>(0, frame - 1);
      shift +=
          weights[frame] *
          (above.row(frame) - above.row(before) - below.row(frame) + below.row(before)).head<3>().transpose();
      const float lift =
          std::lerp(body_lift(to_world(pose)), body_lift(to_world(over.poses[frame])), weights[frame]);
      const auto drop = static_cast<float>(smoothstep(0.45, 0.7, pose.root.y() - over.poses[frame].root.y()));
      pose.rotations = mixed.poses[frame].rotations;
      tuck_legs(pose, drop * 4 * weights[frame] * (1 - weights[frame]));
      set_lift(pose, lift);
    }
    pose.root += horizontal(shift);
  }
}

}  // namespace terpsi
