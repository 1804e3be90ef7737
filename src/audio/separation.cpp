#include "separation.hpp"

#include <algorithm>
#include <array>

namespace terpsi {
namespace {

constexpr int kSeparationFft = 2048;
constexpr int kSeparationHop = 512;
constexpr long kMedianReach = 15;

/// The median of the values within kMedianReach of each, with the ends mirrored.
Curve running_median(const Curve& values) {
  const auto at = [&](long index) {
    const long folded = (index < 0 ? -1 - index : index) % (2 * values.size());
    return values[std::min(folded, 2 * values.size() - 1 - folded)];
  };
  std::array<float, 2 * kMedianReach + 1> window{};
  for (long index = 0; index < std::ssize(window); ++index) window[index] = at(index - kMedianReach);
  std::ranges::sort(window);
  Curve medians(values.size());
  for (long index = 0; index < values.size(); ++index) {
    medians[index] = window[kMedianReach];
    const float arriving = at(index + kMedianReach + 1);
    auto* gap = std::ranges::lower_bound(window, at(index - kMedianReach));
    for (; gap + 1 != window.end() && gap[1] < arriving; ++gap) gap[0] = gap[1];
    for (; gap != window.begin() && gap[-1] > arriving; --gap) gap[0] = gap[-1];
    *gap = arriving;
  }
  return medians;
}

/// Bins x frames: how much of each is sustained in time, against spread over frequency.
Eigen::MatrixXf harmonic_shares(const Eigen::MatrixXf& levels) {
  Eigen::MatrixXf shares(levels.rows(), levels.cols());
  for (long bin = 0; bin < levels.rows(); ++bin)
    shares.row(bin) = running_median(levels.row(bin)).cwiseAbs2();
  for (long frame = 0; frame < levels.cols(); ++frame) {
    const Curve spread = running_median(levels.col(frame)).cwiseAbs2();
    shares.col(frame) =
        (shares.col(frame).array() + 1e-30F) / (shares.col(frame).array() + spread.array() + 2e-30F);
  }
  return shares;
}

/// The inverse of `fft`. A signal's Hartley transform is real and its own inverse, so a forward one serves.
Curve signal_of(const Eigen::VectorXcf& spectrum, RealFft& fft) {
  const auto hartley = [](const auto& bins) {
    Curve values(kSeparationFft);
    values << bins.real() - bins.imag(), (bins.real() + bins.imag()).segment(1, bins.size() - 2).reverse();
    return values;
  };
  return hartley(fft(hartley(spectrum))) / kSeparationFft;
}

}  // namespace

std::vector<float> harmonic_part(Samples samples) {
  constexpr long kBlock = 1024;
  const long frames = frame_count(samples, kSeparationHop);
  const Curve window = hann(kSeparationFft);
  RealFft fft(kSeparationFft);
  Curve sum = Curve::Zero(frames * kSeparationHop + kSeparationFft);
  Curve cover = sum;
  Curve frame(kSeparationFft);
  for (long block = 0; block < frames; block += kBlock) {
    const long first = std::max(0L, block - kMedianReach);
    Eigen::MatrixXcf spectra(kSeparationFft / 2 + 1, std::min(frames, block + kBlock + kMedianReach) - first);
    for (long index = 0; index < spectra.cols(); ++index) {
      centred_frame(samples, (first + index) * kSeparationHop, frame);
      spectra.col(index) = fft(frame.cwiseProduct(window));
    }
    spectra.array() *= harmonic_shares(spectra.cwiseAbs2().cwiseSqrt()).array();
    for (long index = block; index < std::min(frames, block + kBlock); ++index) {
      sum.segment(index * kSeparationHop, kSeparationFft) +=
          signal_of(spectra.col(index - first), fft).cwiseProduct(window);
      cover.segment(index * kSeparationHop, kSeparationFft) += window.cwiseAbs2();
    }
  }
  sum.array() /= cover.array().max(1e-10F);
  return {sum.begin() + kSeparationFft / 2, sum.begin() + kSeparationFft / 2 + std::ssize(samples)};
}

}  // namespace terpsi
