#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <span>

#include "terpsi/base/signal.hpp"

struct AVTXContext;

namespace terpsi {

using Samples = std::span<const float>;

/// The discrete Fourier transform of real signals of one power-of-two size.
class RealFft {
 public:
  explicit RealFft(int size);

  /// `size` values in, size / 2 + 1 bins out. The result lasts until the next call.
  Eigen::Map<const Eigen::VectorXcf> operator()(const Curve& signal);

 private:
  std::shared_ptr<AVTXContext> context_;
  void (*transform_)(AVTXContext*, void*, void*, std::ptrdiff_t) = nullptr;
  std::shared_ptr<float> input_;  // aligned as FFmpeg's SIMD code needs
  std::shared_ptr<float> output_;
  int size_;
};

/// The inverse of RealFft.
class InverseRealFft {
 public:
  explicit InverseRealFft(int size) : fft_(size), folded_(size) {}

  /// size / 2 + 1 bins in, `size` values out.
  Curve operator()(const Eigen::VectorXcf& bins);

 private:
  RealFft fft_;
  Curve folded_;
};

/// Mono sound at the rate `from`, resampled to the rate `to`.
std::vector<float> at_rate(Samples samples, int from, int to);
std::vector<float> at_half_rate(Samples samples);

/// A periodic Hann window.
Curve hann(int size);

/// Fills `frame` with the samples around `centre`, reflecting the signal at its ends.
void centred_frame(Samples samples, long centre, Curve& frame);

inline long frame_count(Samples samples, int hop) {
  return 1 + std::ssize(samples) / hop;
}

/// Calls `visit(frame, power)` with each Hann-windowed, centred power spectrum. None are kept.
void for_each_spectrum(Samples samples, int size, int hop,
                       const std::function<void(long, const Curve&)>& visit);

/// Slaney's triangular mel filters of unit area, for spectra of kSampleRate sound.
class MelBank {
 public:
  MelBank(int bands, int fft_size, double highest_hz);
  /// For sound at another `rate`. `highest_hz` is at most half of it.
  MelBank(int bands, int fft_size, double highest_hz, int rate);

  [[nodiscard]] Eigen::RowVectorXf operator()(const Curve& spectrum) const;
  /// Each band's value laid over its filter and summed, in so many `bins`: the transpose of the above.
  [[nodiscard]] Curve spread(const Eigen::RowVectorXf& bands, long bins) const;
  [[nodiscard]] double centre_hz(int band) const { return filters_[band].centre_hz; }

 private:
  struct Filter {
    double centre_hz;
    long first_bin;
    Curve weights;
  };
  std::vector<Filter> filters_;
};

/// Autocorrelations of Hann-windowed stretches of a curve.
class Autocorrelator {
 public:
  explicit Autocorrelator(int window);
  /// Lags 0 to window - 1, not normalised.
  Curve operator()(const Curve& stretch);

 private:
  Curve window_;
  Curve padded_;
  RealFft fft_;
};

}  // namespace terpsi
