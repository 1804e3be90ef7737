#pragma once

#include <string>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/signal.hpp"

namespace terpsi {

/// What one camera saw of the 17 keypoints, and where they are thought to be.
struct KeypointStrip {
  std::vector<std::string> label;  ///< A few short lines.
  Matrix detected;                 ///< Frames x 34: pixel x and y of each, or NaN.
  Matrix projected;                ///< The same.
  Curve errors;                    ///< Pixels in each frame, or NaN.
};

/// A PNG with a row for each strip: the two figures over each other at even times and in the frame of the
/// largest error, and then the errors over time.
void write_keypoint_sheet(const Path& file, const std::vector<KeypointStrip>& strips, double fps,
                          const std::string& title);

}  // namespace terpsi
