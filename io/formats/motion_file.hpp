#pragma once

#include <optional>

#include "core/base/error.hpp"
#include "core/motion/retargeting/joint_order.hpp"
#include "core/motion/retargeting/rig.hpp"
#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

/// Where a motion's rotations came from.
enum class MotionSource { kSmpl, kKeypoints, kBvh, kGlb, kJoints, kFbx };

struct MotionFile {
  Motion motion;
  MotionSource source = MotionSource::kSmpl;
  double fit_error = 0;  ///< Metres; see KeypointFit.
  Matrix positions;      ///< The file's own joint positions, if it has any: frames x 66 or 72, in its unit.
  std::string_view format;       ///< As a person would name it: "EDGE pickle".
  bool rate_is_assumed = false;  ///< Neither the file nor its format tells the frame rate.
  Index seed_frames = 0;         ///< At the start: real motion that the file's maker was given to continue.
  Index bridged_points = 0;      ///< Keypoints that were NaN.
  Rig rig;                       ///< The file's own skeleton, if it has one.
  BoneMap bones;                 ///< Of that.
  bool has_other_body = false;   ///< It was made for another skeleton than SMPL's.
  bool had_reference_frame = false;  ///< See Retargeted.
};

struct ReadOptions {
  std::string animation;  ///< One of several in a glTF or FBX file, or the number of a sample in a batch.
  BoneChoices bones;
  std::optional<double> key_fps;  ///< The rate to sample their keys at; by default 30, or an FBX file's own.
  std::optional<JointOrder> joint_order;  ///< Of an array of positions; by default its proportions tell.
};

/// Whether a file is named as one that read_motion() reads.
bool has_motion_extension(const Path& file);

/// Reads BVH, glTF, VRMA, FBX, the files of AMASS, AIST++, EDGE, Bailando, FACT and MDM, or an npy array
/// whose shape tells its layout and frame rate, as docs/research/data.md lists them. The motion stays where
/// the file puts it, on the floor or not.
MotionFile read_motion(const Path& file);

/// The same, where `animation` names one of several in a glTF or FBX file.
MotionFile read_animation(const Path& file, std::string_view animation);

/// The same, with every option.
MotionFile read_motion_with(const Path& file, const ReadOptions& options);

/// Raises or lowers a whole clip onto the floor if it is a capture of another body, whose floor is not
/// SMPL's. `for_character` also does so for any clip that is far from the floor, as AIST++'s are.
void settle_on_floor(MotionFile& file, bool for_character);

/// Makes a captured clip fit to learn from or to look at: on the floor, facing front, with working ankles,
/// and travelling with its steps if its root was held in place.
void put_on_stage(Motion& motion);

}  // namespace terpsi
