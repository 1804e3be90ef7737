#pragma once

#include "terpsi/base/error.hpp"
#include "terpsi/motion/motion.hpp"

namespace terpsi {

/// Where a motion's rotations came from, most trustworthy first.
enum class MotionSource { kSmpl, kKeypoints, kBvh };

struct MotionFile {
  Motion motion;
  MotionSource source = MotionSource::kSmpl;
  double fit_error = 0;  ///< Metres; see KeypointFit.
};

/// Reads BVH, an AIST++ pickle (SMPL poses or 3D keypoints), or frames x 17 x 3 keypoints as npy.
/// AIST++ files are taken to be at 60 fps. The motion stays where the file puts it, on the floor or not.
MotionFile read_motion(const Path& file);

/// Makes a captured clip fit to learn from or to look at: on the floor, facing front, with working ankles,
/// and travelling with its steps if its root was held in place.
void put_on_stage(Motion& motion);

}  // namespace terpsi
