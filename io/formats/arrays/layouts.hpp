#pragma once

#include "core/base/array.hpp"
#include "io/formats/motion_file.hpp"

namespace terpsi {

/// A motion as one array: "joints" (frames x 24 x 3, at the motion's rate), "hml263" (at 20 fps) or
/// "tm2d287" (at 60 fps). Where the file gave positions at that rate they are used as they are.
Array in_layout(const MotionFile& file, std::string_view layout);

}  // namespace terpsi
