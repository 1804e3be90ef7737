#pragma once

#include "terpsi/motion/motion.hpp"

namespace terpsi {

/// Nose, then left and right of eye, ear, shoulder, elbow, wrist, hip, knee and ankle.
inline constexpr int kKeypointCount = 17;

struct KeypointFit {
  Motion motion;  ///< In the keypoints' own frame, scaled to metres; not yet on the floor.
  double error;   ///< Median distance in metres between the fitted and the given limb keypoints.
};

/// Fits the skeleton to `keypoints` (frames x 51, Y up, any unit) within joint limits.
/// Missing (NaN) and wild points are bridged from their neighbours. Ankles and wrists stay straight,
/// since no keypoint shows them.
KeypointFit fit_keypoints(const Matrix& keypoints, double fps);

/// Where the 17 keypoints lie on a motion: frames x 51, metres.
Matrix keypoints_of(const Motion& motion);

}  // namespace terpsi
