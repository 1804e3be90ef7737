#include "core/audio/downbeats.hpp"

#include <algorithm>
#include <cmath>

#include "core/audio/features.hpp"

namespace terpsi {
namespace {

/// Bars tend to open with a new harmony and a bass note, and without the snare.
Curve downbeat_evidence(const std::vector<double>& times, const Onsets& onsets, const Matrix& chroma) {
  const Index count = std::ssize(times);
  const auto harmony = [&](Index first_beat, Index end_beat) -> Eigen::RowVectorXf {
    const auto frame_of = [&](Index beat) {
      return std::clamp(nearest_index(times[std::clamp(beat, Index{0}, count - 1)] * kFeatureFps), Index{0},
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
  Matrix signs(count, 5);
  for (Index beat = 0; beat < count; ++beat) {
    const Index frame = std::clamp(nearest_index(times[beat] * kOnsetFps), Index{0}, bass.size() - 1);
    const auto change = [&](Index span) {
      return (harmony(beat - span, beat) - harmony(beat, beat + span)).norm();
    };
    signs.row(beat) << change(1), change(2), change(4), bass[frame], middle[frame];
  }
  Curve evidence = standardised(signs) * Curve{{0.4F, 0.5F, 0.5F, 0.5F, -0.2F}};
  // The first beat has no harmony before it to differ from, but most songs open on a downbeat.
  evidence[0] = 3;
  return evidence;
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
  for (Index beat = 0; beat < evidence.size(); ++beat) {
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
  for (Index beat = evidence.size() - 1; beat >= 0; --beat) {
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
