#include "core/audio/separation.hpp"

#include <algorithm>

#include "core/tensor/kernels.hpp"

namespace terpsi {
namespace {

constexpr int kSeparationFft = 2048;
constexpr int kSeparationHop = 512;

/// Down each column.
Matrix squared_medians(const Matrix& levels) {
  Matrix medians(levels.rows(), levels.cols());
  kernels::running_medians(levels.data(), levels.rows(), levels.cols(), medians.data());
  return medians.cwiseAbs2();
}

/// Frames x bins: how much of each is sustained in time, against spread over frequency.
Matrix harmonic_shares(const Matrix& levels) {
  const Matrix sustained = squared_medians(levels);
  const Matrix spread = squared_medians(levels.transpose()).transpose();
  return (sustained.array() + 1e-30F) / (sustained.array() + spread.array() + 2e-30F);
}

}  // namespace

std::vector<float> harmonic_part(Samples samples) {
  constexpr Index kBlock = 210;  // with its margins, a whole number of vectors that fits the cache
  constexpr Index kReach = kernels::kMedianReach;
  const Index frames = frame_count(samples, kSeparationHop);
  const Curve window = hann(kSeparationFft);
  RealFft fft(kSeparationFft);
  InverseRealFft inverse(kSeparationFft);
  Curve sum = Curve::Zero(frames * kSeparationHop + kSeparationFft);
  Curve cover = sum;
  Curve frame(kSeparationFft);
  for (Index block = 0; block < frames; block += kBlock) {
    const Index first = std::max<Index>(0, block - kReach);
    Eigen::MatrixXcf spectra(kSeparationFft / 2 + 1, std::min(frames, block + kBlock + kReach) - first);
    for (Index index = 0; index < spectra.cols(); ++index) {
      centred_frame(samples, (first + index) * kSeparationHop, frame);
      spectra.col(index) = fft(frame.cwiseProduct(window));
    }
    spectra.array() *=
        harmonic_shares(Matrix(spectra.transpose().cwiseAbs2()).cwiseSqrt()).transpose().array();
    for (Index index = block; index < std::min(frames, block + kBlock); ++index) {
      sum.segment(index * kSeparationHop, kSeparationFft) +=
          inverse(spectra.col(index - first)).cwiseProduct(window);
      cover.segment(index * kSeparationHop, kSeparationFft) += window.cwiseAbs2();
    }
  }
  sum.array() /= cover.array().max(1e-10F);
  return {sum.begin() + kSeparationFft / 2, sum.begin() + kSeparationFft / 2 + std::ssize(samples)};
}

}  // namespace terpsi
