#pragma once

#include "core/audio/spectrum.hpp"

namespace terpsi {

/// Between mono kSampleRate sound and its power in mel bands up to 12 kHz: frames x bands, at kFps.
class MelSpectrogram {
 public:
  static constexpr double kFps = 60;

  explicit MelSpectrogram(int bands);

  [[nodiscard]] Matrix power_of(Samples samples) const;

  /// A sound of about that `power`, 1 / kFps seconds for each row. Its phase is found by so many `rounds` of
  /// Griffin and Lim's method, from a fixed noise.
  [[nodiscard]] std::vector<float> sound_of(const Matrix& power, int rounds) const;

  /// For each band, the fractional band that it reads from if the pitch is to rise by `semitones`.
  [[nodiscard]] std::vector<double> transposed_bands(double semitones) const;

 private:
  [[nodiscard]] Curve reshaped(const Curve& sound, const Matrix& power) const;

  int bands_;
  MelBank bank_;
};

}  // namespace terpsi
