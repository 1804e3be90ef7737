#pragma once

#include <span>
#include <vector>

#include "core/base/signal.hpp"
#include "core/motion/skeleton/skeleton.hpp"

namespace terpsi {

/// Poses at even steps of time. On the beat clock, `fps` is nominal: the rate at 120 BPM.
struct Motion {
  double fps = 30;
  std::vector<Pose> poses;

  [[nodiscard]] Index frames() const { return std::ssize(poses); }
  [[nodiscard]] double seconds() const { return static_cast<double>(frames()) / fps; }
};

std::vector<WorldPose> to_world(const Motion& motion);

/// Frames x 72: each joint's world x, y, z.
Matrix joint_positions(const Motion& motion);

inline constexpr int kPoseColumns = 3 + 4 * kJointCount;

/// Frames x kPoseColumns: the root, then each rotation as x, y, z, w with no sign jumps between frames.
Matrix to_pose_rows(const Motion& motion);
/// The inverse, which also normalises the rotations.
Motion from_pose_rows(const Matrix& rows, double fps);

/// The same for rows from outside. Throws unless they and `fps` are a motion within the limits.
Motion from_given_pose_rows(const Matrix& rows, double fps);

/// Cubic interpolation at fractional `frames`, clamped to those that exist. The result is labelled `fps`.
Motion sample_frames(const Motion& motion, std::span<const double> frames, double fps);

/// The same movement at another frame rate.
Motion resampled(const Motion& motion, double fps);

/// Gaussian smoothing of the root and all rotations.
Motion smoothed(const Motion& motion, double sigma_seconds);

/// Where hips and shoulders face in each frame, as radians of yaw(), lightly smoothed and without wrapping.
Curve headings(const std::vector<WorldPose>& world, double fps);

/// Turns the whole motion about the origin.
void rotate(Motion& motion, const Quat& turn);

/// Turns and moves the whole motion so that it starts at the origin, and what was `heading` is +Z.
void start_facing(Motion& motion, float heading);

/// Turns and moves the whole motion so that it starts at the origin and mostly faces +Z.
void face_front(Motion& motion);

/// Mean distance in metres that head, elbows, wrists, knees and ankles move about the root, for each of
/// the frames - 1 steps.
Curve limb_steps(const Motion& motion);

}  // namespace terpsi
