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
  Matrix positions;      ///< The file's own joint positions, if it has any: frames x 66 or 72, in its unit.
  std::string_view format;       ///< As a person would name it: "EDGE pickle".
  bool rate_is_assumed = false;  ///< Neither the file nor its format tells the frame rate.
  long seed_frames = 0;          ///< At the start: real motion that the file's maker was given to continue.
  long bridged_points = 0;       ///< Keypoints that were NaN.
};

/// Reads BVH, GLB, the files of AIST++, EDGE, Bailando and FACT, or an npy array whose shape tells its layout
/// and frame rate, as docs/formats.md lists them. The motion stays where the file puts it, on the floor or
/// not.
MotionFile read_motion(const Path& file);

/// The same, where `animation` names one of several in a GLB file.
MotionFile read_animation(const Path& file, std::string_view animation);

/// Makes a captured clip fit to learn from or to look at: on the floor, facing front, with working ankles,
/// and travelling with its steps if its root was held in place.
void put_on_stage(Motion& motion);

}  // namespace terpsi
