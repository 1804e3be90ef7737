#include "terpsi/audio/spectrum.hpp"

extern "C" {
#include <libavutil/mem.h>
#include <libavutil/tx.h>
}

#include <soxr.h>

#include <bit>
#include <cmath>
#include <numbers>

#include "terpsi/audio/decode.hpp"
#include "terpsi/audio/ffmpeg.hpp"

namespace terpsi {
namespace {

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

std::shared_ptr<float> aligned_floats(int count) {
  return {static_cast<float*>(av_calloc(count, sizeof(float))), av_free};
}

}  // namespace

RealFft::RealFft(int size)
    : input_(aligned_floats(size + 2)), output_(aligned_floats(size + 2)), size_(size) {
  AVTXContext* context = nullptr;
  const float scale = 1;
  ffmpeg::check(av_tx_init(&context, &transform_, AV_TX_FLOAT_RDFT, 0, size, &scale, 0),
                "no FFT of this size");
  context_.reset(context, ffmpeg::Releaser<av_tx_uninit>());
}

Eigen::Map<const Eigen::VectorXcf> RealFft::operator()(const Curve& signal) {
  Curve::Map(input_.get(), size_) = signal;
  transform_(context_.get(), output_.get(), input_.get(), sizeof(float));
  return {reinterpret_cast<const std::complex<float>*>(output_.get()), size_ / 2 + 1};
}

Curve InverseRealFft::operator()(const Eigen::VectorXcf& bins) {
  // By way of the Hartley transform, real part less imaginary part, which is its own inverse.
  const auto unfold = [this](const auto& spectrum) {
    const long inner = spectrum.size() - 2;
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

void centred_frame(Samples samples, long centre, Curve& frame) {
  const long first = centre - frame.size() / 2;
  const long count = std::ssize(samples);
  if (first >= 0 && first + frame.size() <= count) {
    frame = Curve::Map(&samples[first], frame.size());
    return;
  }
  const long period = std::max(1L, 2 * (count - 1));
  for (long at = 0; at < frame.size(); ++at) {
    const long folded = std::abs(first + at) % period;
    frame[at] = count == 0 ? 0 : samples[std::min(folded, period - folded)];
  }
}

void for_each_spectrum(Samples samples, int size, int hop,
                       const std::function<void(long, const Curve&)>& visit) {
  RealFft fft(size);
  const Curve window = hann(size);
  Curve frame(size);
  Curve power;
  for (long index = 0; index < frame_count(samples, hop); ++index) {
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
  for (long band = 0; band < bands.size(); ++band) {
    const Filter& filter = filters_[band];
    bands[band] = filter.weights.dot(spectrum.segment(filter.first_bin, filter.weights.size()));
  }
  return bands;
}

Curve MelBank::spread(const Eigen::RowVectorXf& bands, long bins) const {
  Curve spectrum = Curve::Zero(bins);
  for (long band = 0; band < bands.size(); ++band) {
    const Filter& filter = filters_[band];
    spectrum.segment(filter.first_bin, filter.weights.size()) += bands[band] * filter.weights;
  }
  return spectrum;
}

Autocorrelator::Autocorrelator(int window)
    : window_(hann(window)), padded_(std::bit_ceil(2U * window)), fft_(static_cast<int>(padded_.size())) {}

Curve Autocorrelator::operator()(const Curve& stretch) {
  const long half = padded_.size() / 2;
  padded_.setZero();
  padded_.head(window_.size()) = stretch.cwiseProduct(window_);
  const Curve power = fft_(padded_).cwiseAbs2();
  // The power spectrum is real and even, so a second forward transform inverts it.
  padded_ << power, power.segment(1, half - 1).reverse();
  return fft_(padded_).head(window_.size()).real() / static_cast<float>(padded_.size());
}

std::vector<float> at_rate(Samples samples, int from, int to) {
  std::vector<float> result((samples.size() * to + from - 1) / from);
  const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_MQ, 0);
  soxr_error_t error = nullptr;
  const std::unique_ptr<soxr, decltype(&soxr_delete)> resampler(
      soxr_create(from, to, 1, &error, nullptr, &quality, nullptr), soxr_delete);
  // In pieces, since soxr copies all that it is given. A null piece ends the sound.
  constexpr std::size_t kPiece = 1 << 16;
  std::size_t made = 0;
  for (bool has_ended = false; error == nullptr && !has_ended;) {
    has_ended = samples.empty();
    const std::size_t count = std::min(kPiece, samples.size());
    std::size_t added = 0;
    error = soxr_process(resampler.get(), has_ended ? nullptr : samples.data(), count, nullptr,
                         result.data() + made, result.size() - made, &added);
    samples = samples.subspan(count);
    made += added;
  }
  if (error != nullptr) throw Error("resampling failed: {}", error);
  return result;
}

std::vector<float> at_half_rate(Samples samples) {
  return at_rate(samples, 2, 1);
}

}  // namespace terpsi
