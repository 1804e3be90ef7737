#include "core/audio/onsets.hpp"

#include <cmath>

#include "core/audio/sound.hpp"

namespace terpsi {
namespace {

constexpr int kOnsetBands = 64;
constexpr int kOnsetFft = 1024;

/// What stands above the local mean, in units of the local spread.
Curve evened_out(const Curve& curve) {
  const Curve peaks = (curve - Curve(smooth(curve, 0.1 * kOnsetFps))).cwiseMax(0);
  const float overall = peaks.array().square().mean() + 1e-12F;
  const Curve nearby = smooth(peaks.array().square().matrix(), 1.5 * kOnsetFps);
  return peaks.array() / (0.7F * nearby.array() + 0.3F * overall).sqrt();
}

Matrix timbre_of(const Matrix& amplitudes) {
  constexpr auto kFrames = static_cast<Index>(kOnsetFps / kTimbreFps);
  constexpr Index kBands = 4;
  Matrix timbre = Matrix::Zero(amplitudes.rows() / kFrames + 1, kOnsetBands / kBands);
  for (Index frame = 0; frame < amplitudes.rows(); ++frame) {
    for (Index band = 0; band < timbre.cols(); ++band)
      timbre(frame / kFrames, band) += amplitudes.block<1, kBands>(frame, kBands * band).sum();
  }
  return timbre;
}

}  // namespace

Attacks detect_attacks(Samples samples) {
  const MelBank bank(kOnsetBands, kOnsetFft, 11025);
  const auto hop = static_cast<int>(kSampleRate / kOnsetFps);
  Matrix levels(frame_count(samples, hop), kOnsetBands);
  for_each_spectrum(samples, kOnsetFft, hop, [&](Index frame, const Curve& spectrum) {
    levels.row(frame) = bank(spectrum).cwiseSqrt();
  });
  Attacks attacks{Matrix::Zero(levels.rows(), kAttackColumns), timbre_of(levels)};
  attacks.rows.col(kAttackPower) = levels.rowwise().squaredNorm();
  // The knee of the compression sits below the song's mean level, so that faint noise does not count.
  levels = (levels.array() * (5 / (levels.mean() + 1e-20F)) + 1).log();

  const auto bands_below = [&](double hz) {
    int count = 0;
    while (bank.centre_hz(count) < hz) ++count;
    return count;
  };
  const int bass_bands = bands_below(180);
  const int middle_bands = bands_below(3500) - bass_bands;
  for (Index frame = 0; frame + 1 < levels.rows(); ++frame) {
    // Before the file there is silence, so a sound that opens it is an attack; but a cut makes one too.
    using Bands = Eigen::Matrix<float, 1, kOnsetBands>;
    const Bands before = frame < 2 ? Bands(0.5F * levels.row(0)) : Bands(levels.row(frame - 2));
    const Bands rise = (levels.row(frame) - before).cwiseMax(0);
    attacks.rows(frame, kBassAttack) = rise.head(bass_bands).mean();
    attacks.rows(frame, kMiddleAttack) = rise.segment(bass_bands, middle_bands).mean();
    attacks.rows(frame, kAnyAttack) = rise.mean();
  }
  return attacks;
}

Onsets onsets_of(const Attacks& attacks) {
  const Curve bass = evened_out(attacks.rows.col(kBassAttack));
  const Curve rise = attacks.rows.col(kAnyAttack);
  const Curve power = attacks.rows.col(kAttackPower);
  // Hi-hats and strummed chords often mark the off-beat, while the bass seldom does.
  return {evened_out(rise) + 0.5F * bass,
          bass,
          evened_out(attacks.rows.col(kMiddleAttack)),
          rise,
          attacks.timbre / (attacks.timbre.mean() + 1e-20F),
          power / (power.mean() + 1e-30F) * kOnsetBands};
}

}  // namespace terpsi
