#include "downbeats.hpp"

#include <algorithm>
#include <cmath>

#include "terpsi/audio/features.hpp"

namespace terpsi {
namespace {

/// Bars tend to open with a new harmony and a bass note, and without the snare.
Curve downbeat_evidence(const std::vector<double>& times, const Onsets& onsets, const Matrix& chroma) {
  const long count = std::ssize(times);
  const auto harmony = [&](long first_beat, long end_beat) -> Eigen::RowVectorXf {
    const auto frame_of = [&](long beat) {
      return std::clamp(std::lround(times[std::clamp(beat, 0L, count - 1)] * kFeatureFps), 0L,
                        chroma.rows() - 1);
    };
    const Eigen::RowVectorXf sum =
        chroma.middleRows(frame_of(first_beat), frame_of(end_beat) - frame_of(first_beat) + 1)
            .colwise()
            .sum();
    return (sum.array() - sum.mean()).matrix().normalized();
  };
  const Curve bass = running_max(onsets.bass, 4);
  const Curve middle = running_max(onsets.middle, 4);
  Matrix signs(count, 4);
  for (long beat = 0; beat < count; ++beat) {
    const long frame = std::clamp(std::lround(times[beat] * kOnsetFps), 0L, bass.size() - 1);
    signs.row(beat) << (harmony(beat - 1, beat) - harmony(beat, beat + 1)).norm(),
        (harmony(beat - 2, beat) - harmony(beat, beat + 2)).norm(), bass[frame], middle[frame];
  }
  return standardised(signs) * Eigen::Vector4f(0.5F, 0.7F, 0.5F, -0.2F);
}

struct BarFit {
  std::vector<int> places;
  double score;
};

/// The count through bars of `meter` beats that collects most evidence on its ones. It may skip, at a cost.
BarFit fit_bars(const Curve& evidence, int meter) {
  constexpr double kSkipCost = 8;
  Eigen::MatrixXi came_from(meter, evidence.size());
  Eigen::VectorXd totals = Eigen::VectorXd::Zero(meter);
  for (long beat = 0; beat < evidence.size(); ++beat) {
    const Eigen::VectorXd earlier = totals;
    int best = 0;
    const double skipping = earlier.maxCoeff(&best) - kSkipCost;
    for (int place = 0; place < meter; ++place) {
      const int previous = (place + meter - 1) % meter;
      came_from(place, beat) = earlier[previous] >= skipping ? previous : best;
      totals[place] = std::max(earlier[previous], skipping) + (place == 0 ? evidence[beat] : 0);
    }
  }
  int place = 0;
  BarFit fit{std::vector<int>(evidence.size()), totals.maxCoeff(&place)};
  for (long beat = evidence.size() - 1; beat >= 0; --beat) {
    fit.places[beat] = place + 1;
    place = came_from(place, beat);
  }
  return fit;
}

}  // namespace

std::vector<int> places_in_bar(const std::vector<double>& beat_times, const Onsets& onsets,
                               const Matrix& chroma) {
  if (beat_times.empty()) return {};
  const Curve evidence = downbeat_evidence(beat_times, onsets, chroma);
  const BarFit three = fit_bars(evidence, 3);
  const BarFit four = fit_bars(evidence, 4);
  // Threes have more downbeats to collect with, and are much rarer.
  return three.score > 1.6 * four.score + 2 ? three.places : four.places;
}

}  // namespace terpsi
