#pragma once

#include "core/base/signal.hpp"
#include "core/motion/skeleton/skeleton.hpp"

namespace terpsi::metrics {

/// The rate at which the papers score dance.
inline constexpr double kScoringFps = 60;

/// The rate at which these scores, but for freezing(), read a track.
inline constexpr double kFaultFps = 30;

/// What every score of motion reads.
struct JointTrack {
  Matrix positions;  ///< Frames x 72: SMPL's joints in the world, in metres, Y up.
  double fps = kScoringFps;

  [[nodiscard]] Index frames() const { return positions.rows(); }
  [[nodiscard]] double seconds() const { return static_cast<double>(frames()) / fps; }
  [[nodiscard]] Vec3 at(Index frame, Index joint) const { return Vec3::Map(&positions(frame, 3 * joint)); }
  /// From `frame` to the next.
  [[nodiscard]] Vec3 step(Index frame, Index joint) const { return at(frame + 1, joint) - at(frame, joint); }
  /// Up to `count` frames from `first` on.
  [[nodiscard]] JointTrack part(Index first, Index count) const;
};

/// The same movement at `fps`, by cubic interpolation, from its first frame to no later than its last.
JointTrack at_rate(const JointTrack& track, double fps);

/// Reflected in the plane x = 0, with left and right joints swapped.
JointTrack mirrored(const JointTrack& track);

/// Every position less `origin`, and then turned.
JointTrack transformed(JointTrack track, const Vec3& origin, const Quat& turn);

/// Where hips and shoulders face, in radians of yaw().
float heading_at(const JointTrack& track, Index frame);

/// Moved and turned as a whole, so that in `frame` the root is at the origin and the body faces +Z.
JointTrack seen_from(const JointTrack& track, Index frame);

/// Frames x 27: kLimbJoints less the root.
Matrix limbs_about_root(const JointTrack& track);

/// For each row of points, the mean length of their `order`th difference: steps for 1, jerk for 3.
Curve mean_differences(const Matrix& points, int order);

/// The coordinate of each frame's lowest joint along `axis`.
Curve lowest_along(const JointTrack& track, int axis);

}  // namespace terpsi::metrics
