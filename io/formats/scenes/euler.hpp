#pragma once

#include "core/motion/skeleton/skeleton.hpp"

namespace terpsi {

/// Degrees about three different `axes`, the outermost first. Of all the triples that give `rotation`, the
/// one nearest `previous`.
Eigen::Vector3d euler_angles(const Quat& rotation, const std::array<int, 3>& axes,
                             const Eigen::Vector3d& previous);

}  // namespace terpsi
