#pragma once

#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

/// Rotations that point every bone the way that `positions` do: frames x 3 for each of SMPL's first 22
/// joints or all 24, Y up, in any unit. Positions do not show a bone's twist, so it is found from the way
/// knees and elbows bend and feet point.
Motion fit_joints(const Matrix& positions, double fps);

}  // namespace terpsi
