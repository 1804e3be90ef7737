#pragma once

#include "core/motion/skeleton/keypoints.hpp"
#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

struct KeypointFit {
  Motion motion;     ///< In the keypoints' own frame, scaled to metres; not yet on the floor.
  double error;      ///< Median distance in metres between the fitted and the given limb keypoints.
  double scale = 1;  ///< The keypoints' units in one of those metres: AIST++'s `smpl_scaling`.
};

/// Fits the skeleton to `keypoints` (frames x 51, Y up, any unit) within joint limits.
/// Missing (NaN) and wild points are bridged from their neighbours. Ankles and wrists stay straight,
/// since no keypoint shows them.
KeypointFit fit_keypoints(const Matrix& keypoints, double fps);

/// The same fit to keypoints that are already smooth, which it follows more closely. Those of the face may be
/// missing throughout.
KeypointFit fit_smooth_keypoints(const Matrix& keypoints, double fps);

/// Where the 17 keypoints lie on a motion: frames x 51, metres.
Matrix keypoints_of(const Motion& motion);

}  // namespace terpsi
