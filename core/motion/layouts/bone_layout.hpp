#pragma once

#include "core/motion/skeleton/motion.hpp"

/// DanceAnyWay's features: the root's x, y and z in metres, then the world direction of each bone as a unit
/// vector. Bone `b` ends at joint `b + 1`. The hands have none.
namespace terpsi::bone_layout {

inline constexpr Index kBones = kLeftHand - 1;
inline constexpr Index kColumns = 3 + 3 * kBones;

/// Frames x kColumns.
Matrix encode(const Motion& motion);

/// The inverse, with twists as fit_joints() finds them. The vectors may have any length.
Motion decode(const Matrix& features, double fps);

}  // namespace terpsi::bone_layout
