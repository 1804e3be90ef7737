#pragma once

#include <array>
#include <complex>
#include <functional>
#include <memory>
#include <span>

#include "core/audio/resampling.hpp"
#include "core/base/signal.hpp"

namespace terpsi {

/// The discrete Fourier transform of real signals of one power-of-two size.
class RealFft {
 public:
  explicit RealFft(int size);

  /// `size` values in, size / 2 + 1 bins out. The result lasts until the next call.
  Eigen::Map<const Eigen::VectorXcf> operator()(const Curve& signal);

 private:
  static constexpr int kBlockFloats = 4;
  struct alignas(16) Block {
    std::array<float, kBlockFloats> values{};
  };

  int size_;
  std::vector<Block> blocks_;  // the input, room to work in, and the output
  std::shared_ptr<void> plan_;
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

/// A periodic Hann window.
Curve hann(int size);

/// Fills `frame` with the samples around `centre`, reflecting the signal at its ends.
void centred_frame(Samples samples, Index centre, Curve& frame);

inline Index frame_count(Samples samples, int hop) {
  return 1 + std::ssize(samples) / hop;
}

/// Calls `visit(frame, power)` with each Hann-windowed, centred power spectrum. None are kept.
void for_each_spectrum(Samples samples, int size, int hop,
                       const std::function<void(Index, const Curve&)>& visit);

/// Slaney's triangular mel filters of unit area, for spectra of kSampleRate sound.
class MelBank {
 public:
  MelBank(int bands, int fft_size, double highest_hz);
  /// For sound at another `rate`. `highest_hz` is at most half of it.
  MelBank(int bands, int fft_size, double highest_hz, int rate);

  [[nodiscard]] Eigen::RowVectorXf operator()(const Curve& spectrum) const;
  /// Each band's value laid over its filter and summed, in so many `bins`: the transpose of the above.
  [[nodiscard]] Curve spread(const Eigen::RowVectorXf& bands, Index bins) const;
  [[nodiscard]] double centre_hz(int band) const { return filters_[band].centre_hz; }

 private:
  struct Filter {
    double centre_hz;
    Index first_bin;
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
