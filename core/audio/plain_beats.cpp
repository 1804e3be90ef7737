#include "core/audio/plain_beats.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/audio/beat_path.hpp"
#include "core/audio/spectrum.hpp"

namespace terpsi {
namespace {

/// The whole track's beat period in frames, under a log-normal prior at `start_bpm`.
int global_period(const Curve& strength, double fps, double start_bpm) {
  constexpr double kFastestTempo = 320;
  const auto window = static_cast<int>(8 * fps);
  Curve sum = Curve::Zero(window);
  for_each_tempo_frame(strength, window, [&](Index /*frame*/, const Curve& lags) { sum += lags; });
  const auto score = [&](int lag) {
    const double octaves = std::log2(60 * fps / lag / start_bpm);
    return std::log1p(1e6 * std::max(0.0F, sum[lag]) / static_cast<double>(strength.size())) -
           octaves * octaves / 2;
  };
  int best = 1 + static_cast<int>(60 * fps / kFastestTempo);
  for (int lag = best; lag < window; ++lag) best = score(lag) > score(best) ? lag : best;
  return best;
}

/// The strongest late peak of the chains' totals.
Index last_beat(const std::vector<double>& totals) {
  std::vector<Index> peaks = {0};
  std::vector<double> heights;
  for (Index frame = 1; frame < std::ssize(totals); ++frame) {
    if (totals[frame] <= totals[frame - 1] ||
        totals[frame] < totals[std::min(frame + 1, std::ssize(totals) - 1)])
      continue;
    peaks.push_back(frame);
    heights.push_back(totals[frame]);
  }
  const double median = quantile(heights, 0.5);
  while (peaks.size() > 1 && 2 * totals[peaks.back()] <= median) peaks.pop_back();
  return peaks.back();
}

}  // namespace

void for_each_tempo_frame(const Curve& strength, int window,
                          const std::function<void(Index, const Curve&)>& visit) {
  const Index half = window / 2;
  Curve padded(strength.size() + 2 * half);
  padded << Curve::LinSpaced(half + 1, 0, strength[0]).head(half), strength,
      Curve::LinSpaced(half + 1, strength[strength.size() - 1], 0).tail(half);
  Autocorrelator autocorrelate(window);
  for (Index frame = 0; frame < strength.size(); ++frame) {
    const Curve lags = autocorrelate(padded.segment(frame, window));
    visit(frame, lags[0] > 0 ? Curve(lags / lags[0]) : Curve::Zero(window));
  }
}

Curve beat_flags(const Curve& strength, double fps, double start_bpm) {
  Curve flags = Curve::Zero(strength.size());
  const float deviation = std::sqrt((strength.array() - strength.mean()).square().sum() /
                                    static_cast<float>(strength.size() - 1));
  if (!(deviation > 0)) return flags;
  const auto period = static_cast<float>(global_period(strength, fps, start_bpm));
  const float sigma = period / 32;
  const Curve local =
      smooth(strength / deviation, sigma) * (sigma * std::sqrt(2 * std::numbers::pi_v<float>));
  const BeatChains chains = chain_beats(local, Curve::Constant(local.size(), period), 100);
  auto frames = chains.ending_at(last_beat(chains.totals));
  const float audible = 0.01F * local.maxCoeff();
  const Index start =
      std::find_if(local.begin(), local.end(), [&](float value) { return value >= audible; }) - local.begin();
  while (frames.size() > 1 && frames[1] < start) frames.erase(frames.begin());

  const Curve at_beats = local(frames);
  Curve weight = at_beats;
  weight.head(weight.size() - 1) += at_beats.tail(weight.size() - 1) / 2;
  weight.tail(weight.size() - 1) += at_beats.head(weight.size() - 1) / 2;
  const float weak = std::sqrt(weight.array().square().mean()) / 2;
  Index first = 0;
  Index last = weight.size() - 1;
  while (first < last && weight[first] <= weak) ++first;
  while (last > first && weight[last] <= weak) --last;
  for (Index beat = first; beat < last; ++beat)
    flags[frames[beat]] = 1;  // librosa drops the last strong beat
  return flags;
}

}  // namespace terpsi
