#pragma once

#include "research/capture/views.hpp"

/// Detectors mistake left for right: in a frame, mostly from behind, or in a whole video.
namespace terpsi::capture {

/// With each left keypoint moved half way to the right one, which is dropped. No mistake of side changes
/// these.
std::vector<View> without_sides(std::vector<View> views);

/// Swaps left and right in whole views, and in the face, arms or legs of single frames, wherever the views
/// then agree much better. `scale` is the world's units in a metre.
void mend_sides(std::vector<View>& views, double scale);

/// The share of the sighted keypoints of `given` that are on the other side in `mended`.
double swapped_share(const Matrix& given, const Matrix& mended);

}  // namespace terpsi::capture
