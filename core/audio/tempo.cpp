#include "core/audio/tempo.hpp"

#include <algorithm>
#include <cmath>

#include "core/audio/onsets.hpp"
#include "core/audio/spectrum.hpp"

namespace terpsi {
namespace {

constexpr double kLowestTempo = 55;
constexpr int kTempoStepsPerOctave = 96;
constexpr int kTempoSteps = 2 * kTempoStepsPerOctave;
constexpr int kTempoWindow = 10 * static_cast<int>(kOnsetFps);

double tempo_of(Index step) {
  return kLowestTempo * std::exp2(static_cast<double>(step) / kTempoStepsPerOctave);
}
double period_of(Index step) {
  return 60 * kOnsetFps / tempo_of(step);
}

/// Seconds x kTempoSteps: how well the accents recur after one, two and four beats, and within a beat.
Matrix tempo_saliences(const Curve& accent) {
  const Curve softened = smooth(accent, 0.012 * kOnsetFps);
  Curve padded = Curve::Zero(accent.size() + kTempoWindow);
  padded.segment(kTempoWindow / 2, accent.size()) = softened - Curve(smooth(softened, 0.5 * kOnsetFps));
  Autocorrelator autocorrelate(kTempoWindow);
  const Curve taper = autocorrelate(Curve::Ones(kTempoWindow));
  const auto hop = static_cast<Index>(kOnsetFps);
  Matrix saliences(1 + (accent.size() - 1) / hop, kTempoSteps);
  for (Index second = 0; second < saliences.rows(); ++second) {
    const Curve lags = autocorrelate(padded.segment(second * hop, kTempoWindow));
    const auto after = [&](double lag) {
      const auto low = static_cast<Index>(lag);
      const double value = std::lerp(lags[low], lags[low + 1], lag - std::floor(lag)) / (lags[0] + 1e-3);
      return value * std::sqrt(taper[0] / taper[low]);
    };
    for (Index step = 0; step < kTempoSteps; ++step) {
      const double period = period_of(step);
      const double division = std::max(after(period / 2), (after(period / 3) + after(2 * period / 3)) / 2);
      const double bar =
          std::max(after(2 * period) + after(4 * period), after(3 * period) + after(2 * period) / 2);
      saliences(second, step) = static_cast<float>((after(period) + bar + 0.5 * division) / 3.5);
    }
  }
  return saliences;
}

}  // namespace

TempoCurve follow_tempo(const Curve& accent) {
  constexpr float kDriftCost = 0.02F;  // per step of 0.7 %
  constexpr float kJumpCost = 3;
  const Matrix saliences = tempo_saliences(accent);
  Curve preference(kTempoSteps);
  for (Index step = 0; step < kTempoSteps; ++step) {
    const double octaves = std::log2(tempo_of(step) / 115);
    preference[step] = static_cast<float>(std::exp(-octaves * octaves / (2 * 0.8 * 0.8)));
  }
  const float usual_peak = saliences.rowwise().maxCoeff().mean() + 0.01F;

  Eigen::MatrixXi came_from(kTempoSteps, saliences.rows());
  Curve totals = 0.01F * preference;
  for (Index second = 0; second < saliences.rows(); ++second) {
    const Curve earlier = totals.array() - totals.maxCoeff();
    for (int step = 0; step < kTempoSteps; ++step) {
      totals[step] = -2 * kJumpCost;
      for (int from = 0; from < kTempoSteps; ++from) {
        const auto distance = static_cast<float>(std::abs(step - from));
        const float total = earlier[from] - std::min(kJumpCost, kDriftCost * distance * (1 + distance / 2));
        if (total <= totals[step]) continue;
        totals[step] = total;
        came_from(step, second) = from;
      }
      totals[step] += preference[step] * saliences(second, step) / usual_peak;
    }
  }
  TempoCurve curve{Curve(saliences.rows()), Curve(saliences.rows())};
  Index step = 0;
  totals.maxCoeff(&step);
  for (Index second = saliences.rows() - 1; second >= 0; --second) {
    curve.periods[second] = static_cast<float>(period_of(step));
    curve.clarity[second] = saliences(second, step);
    step = came_from(step, second);
  }
  return curve;
}

}  // namespace terpsi
