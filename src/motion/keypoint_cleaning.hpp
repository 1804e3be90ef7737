#pragma once

#include "terpsi/base/signal.hpp"

namespace terpsi {

/// Keypoints (frames x 51, any unit) scaled to SMPL's metres, with gaps and wild points bridged, and
/// smoothed.
Matrix cleaned_keypoints(const Matrix& keypoints, double fps);

}  // namespace terpsi
