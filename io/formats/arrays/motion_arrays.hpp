#pragma once

#include <map>

#include "core/base/array.hpp"
#include "io/formats/motion_file.hpp"

namespace terpsi {

inline constexpr double kAistFps = 60;
inline constexpr double kEdgeFps = 30;

/// Where SMPL's pelvis is when its translation is zero.
inline Vec3 template_pelvis() {
  return {-0.00217368F, -0.24078915F, 0.02858379F};
}

/// The motion in a file's arrays, whose names and shapes tell whose format it is. A lone array's name is "".
MotionFile motion_from_arrays(const std::map<std::string, Array>& arrays, const ReadOptions& options = {});

}  // namespace terpsi
