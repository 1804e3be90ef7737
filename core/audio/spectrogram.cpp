#include "core/audio/spectrogram.hpp"

#include <algorithm>
#include <cmath>

#include "core/audio/sound.hpp"
#include "core/base/random.hpp"

namespace terpsi {
namespace {

constexpr int kSpectrogramWindow = 2048;
constexpr int kSpectrogramHop = kSampleRate / static_cast<int>(MelSpectrogram::kFps);

}  // namespace

MelSpectrogram::MelSpectrogram(int bands) : bands_(bands), bank_(bands, kSpectrogramWindow, 12000) {}

Matrix MelSpectrogram::power_of(Samples samples) const {
  Matrix power(frame_count(samples, kSpectrogramHop), bands_);
  for_each_spectrum(samples, kSpectrogramWindow, kSpectrogramHop,
                    [&](Index frame, const Curve& spectrum) { power.row(frame) = bank_(spectrum); });
  return power;
}

std::vector<float> MelSpectrogram::sound_of(const Matrix& power, int rounds) const {
  constexpr float kMomentum = 0.8F;
  Random random(0);
  Curve guess = Curve::NullaryExpr(power.rows() * kSpectrogramHop,
                                   [&] { return static_cast<float>(random.uniform(-0.1, 0.1)); });
  Curve sound = reshaped(guess, power);
  guess = sound;
  for (int round = 1; round < rounds; ++round) {
    Curve better = reshaped(guess, power);
    guess = better + kMomentum * (better - sound);
    sound = std::move(better);
  }
  return {sound.begin(), sound.end()};
}

/// Scales each band of each frame to its power, keeping the phases and the detail within a band.
Curve MelSpectrogram::reshaped(const Curve& sound, const Matrix& power) const {
  constexpr Index kBins = kSpectrogramWindow / 2 + 1;
  constexpr float kWindowOverlap = 1.5F;  // the sum of squared Hann windows a quarter of their length apart
  RealFft forward(kSpectrogramWindow);
  InverseRealFft inverse(kSpectrogramWindow);
  const Curve window = hann(kSpectrogramWindow);
  const Curve coverage = bank_.spread(Eigen::RowVectorXf::Ones(bands_), kBins).cwiseMax(1e-9F);
  Curve result = Curve::Zero(sound.size() + kSpectrogramWindow);
  Curve frame(kSpectrogramWindow);
  for (Index row = 0; row < power.rows(); ++row) {
    centred_frame({sound.data(), static_cast<std::size_t>(sound.size())}, row * kSpectrogramHop, frame);
    const Eigen::VectorXcf bins = forward(frame.cwiseProduct(window));
    const Eigen::RowVectorXf gains =
        (power.row(row).array() / (bank_(bins.cwiseAbs2()).array() + 1e-12F)).sqrt();
    result.segment(row * kSpectrogramHop, kSpectrogramWindow) +=
        inverse(bins.cwiseProduct(bank_.spread(gains, kBins).cwiseQuotient(coverage))).cwiseProduct(window);
  }
  return result.segment(kSpectrogramWindow / 2, sound.size()) / kWindowOverlap;
}

std::vector<double> MelSpectrogram::transposed_bands(double semitones) const {
  std::vector<double> sources;
  for (int band = 0, below = 0; band < bands_; ++band) {
    const double hz = bank_.centre_hz(band) * std::exp2(-semitones / 12);
    while (below + 2 < bands_ && bank_.centre_hz(below + 1) < hz) ++below;
    sources.push_back(below +
                      (hz - bank_.centre_hz(below)) / (bank_.centre_hz(below + 1) - bank_.centre_hz(below)));
  }
  return sources;
}

}  // namespace terpsi
