#include "core/audio/spectrum.hpp"

#include <bit>
#include <cmath>
#include <numbers>

#include "core/audio/sound.hpp"
#include "core/base/error.hpp"

// fft_plans.c
extern "C" {
void* terpsi_fft_create(int size);
void terpsi_fft_destroy(void* plan);
void terpsi_fft_transform(void* plan, const float* input, float* output, float* work);
}

namespace terpsi {
namespace {

constexpr int kLeastFftSize = 32;

// Slaney's mel scale is linear below 1 kHz and logarithmic above.
constexpr double kHzPerMel = 200.0 / 3;
constexpr double kMelAt1kHz = 15;

double log_step_per_mel() {
  return std::log(6.4) / 27;
}
double to_mel(double hz) {
  return hz < 1000 ? hz / kHzPerMel : kMelAt1kHz + std::log(hz / 1000) / log_step_per_mel();
}
double to_hz(double mel) {
  return mel < kMelAt1kHz ? mel * kHzPerMel : 1000 * std::exp((mel - kMelAt1kHz) * log_step_per_mel());
}

}  // namespace

RealFft::RealFft(int size) : size_(size), blocks_(3 * std::max(size, kLeastFftSize) / kBlockFloats + 1) {
  if (size < 2 || !std::has_single_bit(static_cast<unsigned>(size))) throw Error("no FFT of size {}", size);
  plan_.reset(terpsi_fft_create(std::max(size, kLeastFftSize)), terpsi_fft_destroy);
}

Eigen::Map<const Eigen::VectorXcf> RealFft::operator()(const Curve& signal) {
  const Index planned = std::max(size_, kLeastFftSize);
  float* input = blocks_.front().values.data();
  float* work = input + planned;
  float* output = work + planned;
  Curve::Map(input, size_) = signal;
  terpsi_fft_transform(plan_.get(), input, output, work);
  // The two bins that are real come in the place of one.
  output[planned] = std::exchange(output[1], 0);
  output[planned + 1] = 0;
  auto* bins = reinterpret_cast<std::complex<float>*>(output);
  // A short signal was followed by zeros, which puts more bins between its own.
  for (Index bin = 0; planned > size_ && bin <= size_ / 2; ++bin) bins[bin] = bins[bin * planned / size_];
  return {bins, size_ / 2 + 1};
}

Curve InverseRealFft::operator()(const Eigen::VectorXcf& bins) {
  // By way of the Hartley transform, real part less imaginary part, which is its own inverse.
  const auto unfold = [this](const auto& spectrum) {
    const Index inner = spectrum.size() - 2;
    folded_ << spectrum.real() - spectrum.imag(),
        (spectrum.real() + spectrum.imag()).segment(1, inner).reverse();
  };
  unfold(bins);
  unfold(fft_(folded_));
  return folded_ / static_cast<float>(folded_.size());
}

Curve hann(int size) {
  Curve window(size);
  for (int at = 0; at < size; ++at)
    window[at] = static_cast<float>(0.5 - 0.5 * std::cos(2 * std::numbers::pi * at / size));
  return window;
}

void centred_frame(Samples samples, Index centre, Curve& frame) {
  const Index first = centre - frame.size() / 2;
  const Index count = std::ssize(samples);
  if (first >= 0 && first + frame.size() <= count) {
    frame = Curve::Map(&samples[first], frame.size());
    return;
  }
  const Index period = std::max<Index>(1, 2 * (count - 1));
  for (Index at = 0; at < frame.size(); ++at) {
    const Index folded = std::abs(first + at) % period;
    frame[at] = count == 0 ? 0 : samples[std::min(folded, period - folded)];
  }
}

void for_each_spectrum(Samples samples, int size, int hop,
                       const std::function<void(Index, const Curve&)>& visit) {
  RealFft fft(size);
  const Curve window = hann(size);
  Curve frame(size);
  Curve power;
  for (Index index = 0; index < frame_count(samples, hop); ++index) {
    centred_frame(samples, index * hop, frame);
    frame.array() *= window.array();
    power = fft(frame).cwiseAbs2();
    visit(index, power);
  }
}

MelBank::MelBank(int bands, int fft_size, double highest_hz)
    : MelBank(bands, fft_size, highest_hz, kSampleRate) {}

MelBank::MelBank(int bands, int fft_size, double highest_hz, int rate) {
  const double bin_hz = static_cast<double>(rate) / fft_size;
  const auto edge = [&](int index) { return to_hz(to_mel(highest_hz) * index / (bands + 1)); };
  for (int band = 0; band < bands; ++band) {
    const double low = edge(band);
    const double centre = edge(band + 1);
    const double high = edge(band + 2);
    const auto first = static_cast<int>(std::ceil(low / bin_hz));
    Curve weights(std::min(static_cast<int>(high / bin_hz), fft_size / 2) - first + 1);
    for (int at = 0; at < weights.size(); ++at) {
      const double hz = (first + at) * bin_hz;
      const double height = std::min((hz - low) / (centre - low), (high - hz) / (high - centre));
      weights[at] = static_cast<float>(std::max(0.0, height) * 2 / (high - low));
    }
    filters_.push_back({centre, first, weights});
  }
}

Eigen::RowVectorXf MelBank::operator()(const Curve& spectrum) const {
  Eigen::RowVectorXf bands(filters_.size());
  for (Index band = 0; band < bands.size(); ++band) {
    const Filter& filter = filters_[band];
    bands[band] = filter.weights.dot(spectrum.segment(filter.first_bin, filter.weights.size()));
  }
  return bands;
}

Curve MelBank::spread(const Eigen::RowVectorXf& bands, Index bins) const {
  Curve spectrum = Curve::Zero(bins);
  for (Index band = 0; band < bands.size(); ++band) {
    const Filter& filter = filters_[band];
    spectrum.segment(filter.first_bin, filter.weights.size()) += bands[band] * filter.weights;
  }
  return spectrum;
}

Autocorrelator::Autocorrelator(int window)
    : window_(hann(window)), padded_(std::bit_ceil(2U * window)), fft_(static_cast<int>(padded_.size())) {}

Curve Autocorrelator::operator()(const Curve& stretch) {
  const Index half = padded_.size() / 2;
  padded_.setZero();
  padded_.head(window_.size()) = stretch.cwiseProduct(window_);
  const Curve power = fft_(padded_).cwiseAbs2();
  // The power spectrum is real and even, so a second forward transform inverts it.
  padded_ << power, power.segment(1, half - 1).reverse();
  return fft_(padded_).head(window_.size()).real() / static_cast<float>(padded_.size());
}

}  // namespace terpsi
