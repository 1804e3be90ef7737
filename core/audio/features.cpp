#include "core/audio/features.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/audio/chroma.hpp"
#include "core/audio/plain_beats.hpp"
#include "core/audio/separation.hpp"
#include "core/audio/sound.hpp"

namespace terpsi {
namespace {

constexpr int kFactFft = 2048;
constexpr int kFactHop = 512;
constexpr int kFactBands = 128;
constexpr double kOnsetHighestHz = 11025;

void to_decibels(Matrix& power) {
  power = power.array().max(1e-10F).log() * (10 / std::numbers::ln10_v<float>);
  power = power.cwiseMax(power.maxCoeff() - 80);
}

Matrix mel_decibels(Samples samples, const MelBank& bank) {
  Matrix bands(frame_count(samples, kFactHop), kFactBands);
  for_each_spectrum(samples, kFactFft, kFactHop,
                    [&](Index frame, const Curve& power) { bands.row(frame) = bank(power); });
  to_decibels(bands);
  return bands;
}

/// Central differences; the first and last rows take their neighbours'.
Matrix slopes_of(const Matrix& rows) {
  Matrix slopes = Matrix::Zero(rows.rows(), rows.cols());
  for (Index frame = 0; rows.rows() >= 3 && frame < rows.rows(); ++frame) {
    const Index centre = std::clamp(frame, Index{1}, rows.rows() - 2);
    slopes.row(frame) = (rows.row(centre + 1) - rows.row(centre - 1)) / 2;
  }
  return slopes;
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

/// How much the bands rise in each frame, as `aggregate` sums them up.
template <typename Aggregate>
Curve onset_strength(const Matrix& decibels, Aggregate aggregate) {
  constexpr Index kDelay = kFactFft / (2 * kFactHop);
  Curve strength = Curve::Zero(decibels.rows());
  for (Index frame = kDelay + 1; frame < strength.size(); ++frame) {
    strength[frame] =
        aggregate((decibels.row(frame - kDelay) - decibels.row(frame - kDelay - 1)).cwiseMax(0));
  }
  return strength;
}

Curve mean_onset_strength(const Matrix& decibels) {
  return onset_strength(decibels, [](const Curve& rises) { return rises.mean(); });
}

Curve mean_onset_strength(Samples samples, int rate) {
  return mean_onset_strength(
      mel_decibels(samples, MelBank(kFactBands, kFactFft, std::min(kOnsetHighestHz, rate / 2.0), rate)));
}

Curve onset_flags(const Curve& strength, const PeakRule& rule) {
  Curve flags = Curve::Zero(strength.size());
  const float margin = rule.margin * strength.maxCoeff();
  for (Index frame = 1; frame < strength.size(); ++frame) {
    const auto around = [&](const std::array<Index, 2>& reach) {
      const Index first = std::max<Index>(0, frame - reach[0]);
      return strength.segment(first, std::min(strength.size(), frame + reach[1]) - first);
    };
    const bool is_peak =
        strength[frame] > 0 &&
        strength[frame] >= std::max(around(rule.highest).maxCoeff(), around(rule.mean).mean() + margin);
    if (is_peak && flags[frame - 1] == 0) flags[frame] = 1;
  }
  return flags;
}

std::vector<double> flagged_times(const Curve& flags, double fps) {
  std::vector<double> times;
  for (int frame = 0; frame < flags.size(); ++frame) {
    if (flags[frame] > 0.5F) times.push_back(frame / fps);
  }
  return times;
}

}  // namespace

Matrix fact_features(Samples samples, const Matrix& chroma) {
  const MelBank full_bank(kFactBands, kFactFft, kSampleRate / 2.0);
  const MelBank onset_bank(kFactBands, kFactFft, kOnsetHighestHz);
  Matrix full(frame_count(samples, kFactHop), kFactBands);
  Matrix for_onsets(full.rows(), kFactBands);
  for_each_spectrum(samples, kFactFft, kFactHop, [&](Index frame, const Curve& power) {
    full.row(frame) = full_bank(power);
    for_onsets.row(frame) = onset_bank(power);
  });
  to_decibels(full);
  to_decibels(for_onsets);
  const Curve strength = mean_onset_strength(for_onsets);
  Matrix features(full.rows(), kFactColumns);
  features << strength, mfcc(full), chroma_cens(chroma), onset_flags(strength, {{1, 1}, {6, 7}, 0.07F}),
      beat_flags(strength, kFeatureFps);
  return features;
}

Matrix bailando_features(Samples samples, int rate) {
  constexpr int kTempogramLags = 384;
  Matrix decibels = mel_decibels(samples, MelBank(kFactBands, kFactFft, rate / 2.0, rate));
  const Matrix cepstrum = mfcc(decibels.array() - decibels.maxCoeff());

  std::vector<float> part = harmonic_part(samples);
  Matrix chroma = chromagram_at(part, rate, rate == kSampleRate ? 7 : 5);
  chroma.array().colwise() /= chroma.rowwise().maxCoeff().array().max(1e-30F);

  std::ranges::transform(samples, part, part.begin(), std::minus());
  // Bands above half the rate would be silent, and at the low rate so would their median.
  decibels = mel_decibels(part, MelBank(kFactBands, kFactFft, std::min(kOnsetHighestHz, rate / 2.0), rate));
  const Curve strength =
      onset_strength(decibels, [](const Curve& rises) { return static_cast<float>(quantile(rises, 0.5)); });

  Matrix features(cepstrum.rows(), kBailandoColumns);
  features.leftCols(kBailandoColumns - kTempogramLags) << cepstrum, slopes_of(cepstrum), chroma, strength,
      beat_flags(strength, static_cast<double>(rate) / kFactHop);
  for_each_tempo_frame(strength, kTempogramLags, [&](Index frame, const Curve& lags) {
    features.row(frame).tail(kTempogramLags) = lags;
  });
  return features;
}

Matrix danceanyway_features(Samples samples) {
  const MelBank bank(kFactBands, kFactFft, kDanceAnyWayRate / 2.0, kDanceAnyWayRate);
  const Matrix cepstrum = mfcc(mel_decibels(samples, bank)).leftCols(14) / 1000;
  const Matrix first = cepstrum.rightCols(12) - cepstrum.middleCols(1, 12);
  Matrix features(cepstrum.rows(), kDanceAnyWayColumns);
  features << cepstrum, first, first.rightCols(11) - first.leftCols(11),
      chroma_cens(chromagram_at(samples, kDanceAnyWayRate, 7));
  return features;
}

std::vector<double> flagged_beats(const Matrix& features) {
  if (features.cols() != kFactColumns && features.cols() != kBailandoColumns)
    throw Error("music features must have 35 or 438 columns, not {}", features.cols());
  return flagged_times(features.col(features.cols() == kFactColumns ? 34 : 53), kFeatureFps);
}

std::vector<double> fact_beats(Samples samples, double start_bpm) {
  return flagged_times(beat_flags(mean_onset_strength(samples, kSampleRate), kFeatureFps, start_bpm),
                       kFeatureFps);
}

std::vector<double> onset_times(Samples samples, int rate, const PeakRule& rule) {
  return flagged_times(onset_flags(mean_onset_strength(samples, rate), rule),
                       static_cast<double>(rate) / kFactHop);
}

}  // namespace terpsi
