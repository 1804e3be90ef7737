#pragma once

#include "research/capture/scene.hpp"

namespace terpsi::capture {

/// The views with the whole frames of lag, up to 10 s, at which they move most alike. The cameras may be
/// rough and the sides swapped. Dances repeat themselves, so if that moves a view far, other timings follow
/// it: the given one too.
std::vector<std::vector<View>> likely_timings(const std::vector<View>& views, const Scene& scene, double fps);

/// In frames.
double largest_change_of_lag(const std::vector<View>& before, const std::vector<View>& after);

/// Takes the middle view's lag from all, so that the dance keeps the time that most views have.
void centre_lags(std::vector<View>& views);

}  // namespace terpsi::capture
