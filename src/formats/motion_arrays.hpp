#pragma once

#include <map>

#include "terpsi/base/array.hpp"
#include "terpsi/formats/motion_file.hpp"

namespace terpsi {

/// The motion in a file's arrays, whose names and shapes tell whose format it is. A lone array's name is "".
MotionFile motion_from_arrays(const std::map<std::string, Array>& arrays);

}  // namespace terpsi
