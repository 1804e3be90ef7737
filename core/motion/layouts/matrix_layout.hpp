#pragma once

#include "core/motion/skeleton/motion.hpp"

/// FACT's features: the root's x, y and z in metres, then each joint's rotation relative to its parent as a
/// row-major 3 x 3 matrix.
namespace terpsi::matrix_layout {

inline constexpr Index kColumns = 3 + Index{9} * kJointCount;

/// Frames x kColumns.
Matrix encode(const Motion& motion);

/// The inverse. Each matrix becomes the rotation nearest to it.
Motion decode(const Matrix& features, double fps);

}  // namespace terpsi::matrix_layout
