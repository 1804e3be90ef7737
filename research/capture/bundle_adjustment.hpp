#pragma once

#include "research/capture/scene.hpp"

namespace terpsi::capture {

/// What is known of a view before its details are looked at.
struct ViewBelief {
  Camera camera;
  double doubt;           ///< By how many metres at the dancer its picture may be off.
  double lag, lag_doubt;  ///< Frames.
};

/// Changes each view's rotation, position, focal length and k1 so that the views agree on some of the frames
/// of `track`. Staying near `beliefs` is what keeps the world's axes and unit. With a `steady` track to take
/// speeds from, it also refines the lags.
void adjust_bundle(std::vector<View>& views, const std::vector<ViewBelief>& beliefs, const Scene& scene,
                   const Matrix& track, const Matrix& steady);

}  // namespace terpsi::capture
