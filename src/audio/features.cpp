#include "terpsi/audio/features.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "beat_path.hpp"
#include "terpsi/audio/chroma.hpp"
#include "terpsi/audio/decode.hpp"

namespace terpsi {
namespace {

constexpr int kFactFft = 2048;
constexpr int kFactHop = 512;
constexpr int kFactBands = 128;

void to_decibels(Matrix& power) {
  power = power.array().max(1e-10F).log() * (10 / std::numbers::ln10_v<float>);
  power = power.cwiseMax(power.maxCoeff() - 80);
}

Matrix mfcc(const Matrix& decibels) {
  Matrix cosines(kFactBands, 20);
  for (int band = 0; band < kFactBands; ++band) {
    for (int order = 0; order < cosines.cols(); ++order) {
      cosines(band, order) =
          static_cast<float>(std::sqrt((order == 0 ? 1.0 : 2.0) / kFactBands) *
                             std::cos(std::numbers::pi * order * (band + 0.5) / kFactBands));
    }
  }
  return decibels * cosines;
}

Curve onset_strength(const Matrix& decibels) {
  constexpr long kDelay = kFactFft / (2 * kFactHop);
  Curve strength = Curve::Zero(decibels.rows());
  for (long frame = kDelay + 1; frame < strength.size(); ++frame) {
    strength[frame] = (decibels.row(frame - kDelay) - decibels.row(frame - kDelay - 1)).cwiseMax(0).mean();
  }
  return strength;
}

Curve onset_flags(const Curve& strength) {
  Curve flags = Curve::Zero(strength.size());
  const float margin = 0.07F * strength.maxCoeff();
  for (long frame = 1; frame < strength.size(); ++frame) {
    const long first = std::max(0L, frame - 6);
    const float usual = strength.segment(first, std::min(strength.size(), frame + 7) - first).mean();
    const bool is_peak =
        strength[frame] > 0 && strength[frame] >= std::max(strength[frame - 1], usual + margin);
    if (is_peak && flags[frame - 1] == 0) flags[frame] = 1;
  }
  return flags;
}

/// The whole track's beat period in frames, under a log-normal prior at 120 BPM.
int global_period(const Curve& strength) {
  constexpr int kWindow = 480;
  Curve padded = Curve::Zero(strength.size() + kWindow);
  padded.segment(kWindow / 2, strength.size()) = strength;
  padded.tail(kWindow / 2) = Curve::LinSpaced(kWindow / 2, strength[strength.size() - 1], 0);
  Autocorrelator autocorrelate(kWindow);
  Curve sum = Curve::Zero(kWindow);
  for (long frame = 0; frame < strength.size(); ++frame) {
    const Curve lags = autocorrelate(padded.segment(frame, kWindow));
    if (lags[0] > 0) sum += lags / lags[0];
  }
  const auto score = [&](int lag) {
    const double octaves = std::log2(60 * kFeatureFps / lag / 120);
    return std::log1p(1e6 * std::max(0.0F, sum[lag]) / static_cast<double>(strength.size())) -
           octaves * octaves / 2;
  };
  int best = 12;  // the first lag under 320 BPM
  for (int lag = best; lag < kWindow; ++lag) best = score(lag) > score(best) ? lag : best;
  return best;
}

/// The strongest late peak of the chains' totals.
long last_beat(const std::vector<double>& totals) {
  std::vector<long> peaks = {0};
  std::vector<double> heights;
  for (long frame = 1; frame < std::ssize(totals); ++frame) {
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

/// librosa's beats, quirks included, because models trained elsewhere expect them. track_rhythm() is better.
Curve beat_flags(const Curve& strength) {
  Curve flags = Curve::Zero(strength.size());
  const float deviation = std::sqrt((strength.array() - strength.mean()).square().sum() /
                                    static_cast<float>(strength.size() - 1));
  if (!(deviation > 0)) return flags;
  const auto period = static_cast<float>(global_period(strength));
  const float sigma = period / 32;
  const Curve local =
      smooth(strength / deviation, sigma) * (sigma * std::sqrt(2 * std::numbers::pi_v<float>));
  const BeatChains chains = chain_beats(local, Curve::Constant(local.size(), period), 100);
  auto frames = chains.ending_at(last_beat(chains.totals));
  const float audible = 0.01F * local.maxCoeff();
  const long start =
      std::find_if(local.begin(), local.end(), [&](float value) { return value >= audible; }) - local.begin();
  while (frames.size() > 1 && frames[1] < start) frames.erase(frames.begin());

  const Curve at_beats = local(frames);
  Curve weight = at_beats;
  weight.head(weight.size() - 1) += at_beats.tail(weight.size() - 1) / 2;
  weight.tail(weight.size() - 1) += at_beats.head(weight.size() - 1) / 2;
  const float weak = std::sqrt(weight.array().square().mean()) / 2;
  long first = 0;
  long last = weight.size() - 1;
  while (first < last && weight[first] <= weak) ++first;
  while (last > first && weight[last] <= weak) --last;
  for (long beat = first; beat < last; ++beat) flags[frames[beat]] = 1;  // librosa drops the last strong beat
  return flags;
}

}  // namespace

Matrix fact_features(Samples samples, const Matrix& chroma) {
  const MelBank full_bank(kFactBands, kFactFft, kSampleRate / 2.0);
  const MelBank onset_bank(kFactBands, kFactFft, 11025);
  Matrix full(frame_count(samples, kFactHop), kFactBands);
  Matrix for_onsets(full.rows(), kFactBands);
  for_each_spectrum(samples, kFactFft, kFactHop, [&](long frame, const Curve& power) {
    full.row(frame) = full_bank(power);
    for_onsets.row(frame) = onset_bank(power);
  });
  to_decibels(full);
  to_decibels(for_onsets);
  const Curve strength = onset_strength(for_onsets);
  Matrix features(full.rows(), kFactColumns);
  features << strength, mfcc(full), chroma_cens(chroma), onset_flags(strength), beat_flags(strength);
  return features;
}

}  // namespace terpsi
