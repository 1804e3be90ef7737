#pragma once

#include "scene.hpp"

namespace terpsi::capture {

/// Gives each view the whole frames of lag, up to 10 s, at which it moves most like the others. The cameras
/// may be rough and the sides swapped.
void find_whole_lags(std::vector<View>& views, const Scene& scene, double fps);

/// Takes the middle view's lag from all, so that the dance keeps the time that most views have.
void centre_lags(std::vector<View>& views);

}  // namespace terpsi::capture
