#pragma once

#include "research/capture/scene.hpp"

namespace terpsi::capture {

/// The track nearest to what the views saw that also moves smoothly and keeps its bones at their usual
/// length. It starts from `steady`, which has no gaps other than keypoints that are NaN throughout. Both are
/// frames x 51.
Matrix smooth_track(const std::vector<View>& views, const Scene& scene, const Matrix& steady, double fps);

}  // namespace terpsi::capture
