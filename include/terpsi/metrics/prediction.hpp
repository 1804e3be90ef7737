#pragma once

#include <optional>
#include <vector>

#include "terpsi/metrics/joint_track.hpp"

namespace terpsi::metrics {

/// Guesses several ways in which a motion may go on, at kScoringFps.
class MotionPredictor {
 public:
  static constexpr long kPastFrames = 25;
  static constexpr long kFutureFrames = 30;

  virtual ~MotionPredictor() = default;

  /// `past` is kPastFrames x 72, seen_from() its last frame. Each guess is kFutureFrames x 72 in that space.
  [[nodiscard]] virtual std::vector<Matrix> guesses(const Matrix& past) const = 0;
};

/// TM2D's motion prediction distance (MPD): the mean joint distance in metres between what follows a moment
/// and the guess that is nearest to it, over the next 10, 20 and 30 frames. It is the mean over `moments`, in
/// seconds, or else over one every half second. Nothing if no moment has enough frames on both sides.
std::optional<std::array<double, 3>> prediction_distance(const JointTrack& track,
                                                         const MotionPredictor& predictor,
                                                         const std::vector<double>& moments = {});

}  // namespace terpsi::metrics
