#pragma once

#include "core/motion/skeleton/motion.hpp"

/// Motion as network features, in two body parts that can be modelled apart.
///
/// Each joint's *world* rotation is stored as its X and Y axes, in the frame of the body's heading. An error
/// at one joint then does not pass down the limb, and joint positions are linear in the axes. The heading
/// itself is stored relative to the stage, not as a turning rate, so a generated dancer keeps facing the
/// audience.
namespace terpsi::stage_layout {

/// The joints whose rotation is stored: legs first, then the upper body. Toes and hands follow their parents.
inline constexpr std::array kJoints = {kPelvis,        kLeftHip,    kRightHip,   kLeftKnee,    kRightKnee,
                                       kLeftAnkle,     kRightAnkle, kSpine1,     kSpine2,      kSpine3,
                                       kNeck,          kHead,       kLeftCollar, kRightCollar, kLeftShoulder,
                                       kRightShoulder, kLeftElbow,  kRightElbow, kLeftWrist,   kRightWrist};

/// Columns 0-1: cosine and sine of the heading. 2-3: the root's x and z step to the next frame, in metres and
/// in the heading's frame. 4: the root's height. Then six for each of kJoints.
inline constexpr Index kRootColumns = 5;
inline constexpr Index kLowerColumns = kRootColumns + Index{6} * 7;
inline constexpr Index kColumns = kRootColumns + 6 * kJoints.size();

/// Frames x kColumns.
Matrix encode(const Motion& motion);

/// The inverse, starting at the origin. Axes need not be of unit length or at right angles.
Motion decode(const Matrix& features, double fps);

/// (9 x kJoints.size()) x 72. Every stored joint's X, Y and Z axes in a row, times this, are the 24 joint
/// positions relative to the root.
Matrix axes_to_positions();

}  // namespace terpsi::stage_layout
