#pragma once

#include <optional>
#include <vector>

#include "core/models/judges/interfaces.hpp"

namespace terpsi::metrics {

/// TM2D's motion prediction distance (MPD): the mean joint distance in metres between what follows a moment
/// and the guess that is nearest to it, over the next 10, 20 and 30 frames. It is the mean over `moments`, in
/// seconds, or else over one every half second. Nothing if no moment has enough frames on both sides.
std::optional<std::array<double, 3>> prediction_distance(const JointTrack& track,
                                                         const MotionPredictor& predictor,
                                                         const std::vector<double>& moments = {});

}  // namespace terpsi::metrics
