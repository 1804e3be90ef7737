#pragma once

#include "terpsi/base/error.hpp"
#include "terpsi/motion/motion.hpp"

namespace terpsi {

/// Where a motion's rotations came from.
enum class MotionSource { kSmpl, kKeypoints, kBvh, kGlb, kJoints };

struct MotionFile {
  Motion motion;
  MotionSource source = MotionSource::kSmpl;
  double fit_error = 0;  ///< Metres; see KeypointFit.
  Matrix positions;      ///< For kJoints: what the rotations were fitted to, frames x 66 or 72.
};

/// Reads BVH, GLB, an AIST++ pickle (SMPL poses or 3D keypoints), or an npy array whose shape tells its
/// layout and frame rate, as docs/formats.md lists them. The motion stays where the file puts it, on the
/// floor or not.
MotionFile read_motion(const Path& file);

/// The same, where `animation` names one of several in a GLB file.
MotionFile read_animation(const Path& file, std::string_view animation);

/// Makes a captured clip fit to learn from or to look at: on the floor, facing front, with working ankles,
/// and travelling with its steps if its root was held in place.
void put_on_stage(Motion& motion);

}  // namespace terpsi
