#include "onsets.hpp"

#include <cmath>

#include "terpsi/audio/decode.hpp"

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
  constexpr auto kFrames = static_cast<long>(kOnsetFps / kTimbreFps);
  constexpr long kBands = 4;
  Matrix timbre = Matrix::Zero(amplitudes.rows() / kFrames + 1, kOnsetBands / kBands);
  for (long frame = 0; frame < amplitudes.rows(); ++frame) {
    for (long band = 0; band < timbre.cols(); ++band)
      timbre(frame / kFrames, band) += amplitudes.block<1, kBands>(frame, kBands * band).sum();
  }
  return timbre / (timbre.mean() + 1e-20F);
}

}  // namespace

Onsets detect_onsets(Samples samples) {
  const MelBank bank(kOnsetBands, kOnsetFft, 11025);
  const auto hop = static_cast<int>(kSampleRate / kOnsetFps);
  Matrix levels(frame_count(samples, hop), kOnsetBands);
  for_each_spectrum(samples, kOnsetFft, hop, [&](long frame, const Curve& spectrum) {
    levels.row(frame) = bank(spectrum).cwiseSqrt();
  });
  Matrix timbre = timbre_of(levels);
  Curve power = (levels / (levels.mean() + 1e-20F)).rowwise().squaredNorm();
  // The knee of the compression sits below the song's mean level, so that faint noise does not count.
  levels = (levels.array() * (5 / (levels.mean() + 1e-20F)) + 1).log();

  const auto bands_below = [&](double hz) {
    int count = 0;
    while (bank.centre_hz(count) < hz) ++count;
    return count;
  };
  const int bass_bands = bands_below(180);
  const int middle_bands = bands_below(3500) - bass_bands;
  const Curve zeros = Curve::Zero(levels.rows());
  Onsets onsets{zeros, zeros, zeros, zeros, std::move(timbre), std::move(power)};
  for (long frame = 0; frame + 1 < levels.rows(); ++frame) {
    // Before the file there is silence, so a sound that opens it is an attack; but a cut makes one too.
    const Eigen::RowVectorXf before =
        frame < 2 ? Eigen::RowVectorXf(0.5F * levels.row(0)) : levels.row(frame - 2);
    const Eigen::RowVectorXf rise = (levels.row(frame) - before).cwiseMax(0);
    onsets.bass[frame] = rise.head(bass_bands).mean();
    onsets.middle[frame] = rise.segment(bass_bands, middle_bands).mean();
    onsets.rise[frame] = rise.mean();
  }
  onsets.bass = evened_out(onsets.bass);
  onsets.middle = evened_out(onsets.middle);
  // Hi-hats and strummed chords often mark the off-beat, while the bass seldom does.
  onsets.accent = evened_out(onsets.rise) + 0.5F * onsets.bass;
  return onsets;
}

}  // namespace terpsi
