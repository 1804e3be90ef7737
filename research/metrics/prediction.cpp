#include "research/metrics/prediction.hpp"

#include <cmath>

namespace terpsi::metrics {

std::optional<std::array<double, 3>> prediction_distance(const JointTrack& track,
                                                         const MotionPredictor& predictor,
                                                         const std::vector<double>& moments) {
  constexpr Index kPast = MotionPredictor::kPastFrames;
  constexpr Index kFuture = MotionPredictor::kFutureFrames;
  const JointTrack sampled = at_rate(track, kScoringFps);
  Eigen::Array3d sums = Eigen::Array3d::Zero();
  int count = 0;
  for (const double moment :
       moments.empty() ? steps(kPast / kScoringFps, kFuture / kScoringFps, sampled.frames() / kFuture)
                       : moments) {
    const Index first = nearest_index(moment * kScoringFps) - kPast;
    if (first < 0 || first + kPast + kFuture > sampled.frames()) continue;
    const Matrix window = seen_from(sampled.part(first, kPast + kFuture), kPast - 1).positions;
    Eigen::Array3d nearest = Eigen::Array3d::Constant(INFINITY);
    for (const Matrix& guess : predictor.guesses(window.topRows(kPast))) {
      const Matrix misses = guess - window.bottomRows(kFuture);
      const Curve lengths = Eigen::Matrix3Xf::Map(misses.data(), 3, misses.size() / 3).colwise().norm();
      for (Index third = 0; third < 3; ++third)
        nearest[third] =
            std::min<double>(nearest[third], lengths.head(lengths.size() / 3 * (third + 1)).mean());
    }
    sums += nearest;
    ++count;
  }
  if (count == 0) return std::nullopt;
  return {{sums[0] / count, sums[1] / count, sums[2] / count}};
}

}  // namespace terpsi::metrics
