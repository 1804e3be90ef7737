#include "core/audio/chroma.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/audio/sound.hpp"
#include "core/base/parallel.hpp"

namespace terpsi {
namespace {

constexpr int kBinsPerOctave = 36;
constexpr int kConstantQSize = 1024;

/// How far the recording's partials lie from A440's grid, in constant-Q bins (-0.5 to 0.5).
double estimate_tuning(Samples samples, int rate) {
  constexpr int kSize = 2048;
  const double bin_hz = static_cast<double>(rate) / kSize;
  constexpr int kSteps = 100;
  std::vector<float> magnitudes;
  std::vector<std::uint8_t> deviations;
  // A minute's worth of frames settles the estimate, so longer sound is thinned.
  const int hop = 512 * static_cast<int>(1 + samples.size() / (Index{60} * kSampleRate));
  for_each_spectrum(samples, kSize, hop, [&](Index /*frame*/, const Curve& power) {
    const Curve level = power.cwiseSqrt();
    const float threshold = 0.1F * level.maxCoeff();
    for (auto bin = static_cast<int>(std::ceil(150 / bin_hz)); bin * bin_hz < 4000 && bin < kSize / 2;
         ++bin) {
      if (level[bin] <= threshold || level[bin] <= level[bin - 1] || level[bin] < level[bin + 1]) continue;
      const float slope = (level[bin + 1] - level[bin - 1]) / 2;
      const float shift = slope / (2 * level[bin] - level[bin + 1] - level[bin - 1]);
      const double bins = kBinsPerOctave * std::log2((bin + double{shift}) * bin_hz / 440) + 0.5;
      magnitudes.push_back(level[bin] + slope * shift / 2);
      deviations.push_back(std::min(kSteps - 1, static_cast<int>(kSteps * (bins - std::floor(bins)))));
    }
  });
  if (magnitudes.empty()) return 0;
  const double median = quantile(Curve::Map(magnitudes.data(), std::ssize(magnitudes)), 0.5);
  std::array<int, kSteps> votes{};
  for (std::size_t peak = 0; peak < magnitudes.size(); ++peak)
    votes[deviations[peak]] += magnitudes[peak] >= median ? 1 : 0;
  return static_cast<double>(std::ranges::max_element(votes) - votes.begin()) / kSteps - 0.5;
}

/// The few spectrum bins that one constant-Q filter listens to.
struct ConstantQFilter {
  static constexpr int kReach = 10;
  static constexpr int kTaps = 2 * kReach + 2;       // the last is zero, and fills a vector
  using Parts = Eigen::Matrix<float, 2 * kTaps, 1>;  // each bin's real part, then its imaginary one

  Index first_bin;
  Parts for_real = Parts::Zero(), for_imaginary = Parts::Zero();

  [[nodiscard]] float magnitude(const std::complex<float>* spectrum) const {
    const auto bins = Parts::Map(reinterpret_cast<const float*>(spectrum + first_bin));
    return Eigen::Vector2f(for_real.dot(bins), for_imaginary.dot(bins)).norm();
  }
};

/// The top octave's filters. Each halving of the rate moves them down an octave.
std::vector<ConstantQFilter> top_octave_filters(double tuning, int rate, int octaves) {
  constexpr double kC1Hz = 32.70319566257483;
  const double quality = 1 / (std::exp2(1.0 / kBinsPerOctave) - 1);
  std::vector<ConstantQFilter> filters;
  for (int bin = 0; bin < kBinsPerOctave; ++bin) {
    const double cycles = kC1Hz * std::exp2(octaves - 1 + (bin + tuning) / kBinsPerOctave) / rate;
    const Curve window = hann(static_cast<int>(std::ceil(quality / cycles)));
    const Index start = (kConstantQSize - window.size()) / 2;
    ConstantQFilter filter{nearest_index(cycles * kConstantQSize) - ConstantQFilter::kReach};
    const double gain = std::sqrt(quality / cycles) / window.sum() / kConstantQSize;
    for (Index tap = 0; tap <= Index{2} * ConstantQFilter::kReach; ++tap) {
      const double detuning = cycles - static_cast<double>(filter.first_bin + tap) / kConstantQSize;
      const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi * detuning);
      std::complex<double> wave =
          std::polar(gain, 2 * std::numbers::pi * detuning * static_cast<double>(start));
      std::complex<float> weight;
      for (const double height : window) {
        weight += std::complex<float>(height * wave);
        wave *= turn;
      }
      filter.for_real.segment<2>(2 * tap) << weight.real(), weight.imag();
      filter.for_imaginary.segment<2>(2 * tap) << -weight.imag(), weight.real();
    }
    filters.push_back(filter);
  }
  return filters;
}

}  // namespace

Matrix chromagram(Samples samples) {
  return chromagram_at(samples, kSampleRate, 7);
}

Matrix chromagram_at(Samples samples, int rate, int octaves) {
  const auto filters = top_octave_filters(estimate_tuning(samples, rate), rate, octaves);
  Matrix chroma = Matrix::Zero(frame_count(samples, 512), 12);
  const auto add_octave = [&](Samples sound, int octave, Index first, Index end) {
    RealFft fft(kConstantQSize);
    Curve frame(kConstantQSize);
    const auto gain = static_cast<float>(std::exp2(octave / 2.0));  // the root of the filters' true length
    for (Index index = first; index < end; ++index) {
      centred_frame(sound, index * (512 >> octave), frame);
      const auto spectrum = fft(frame);
      for (int bin = 0; bin < kBinsPerOctave; ++bin)
        chroma(index, (bin + 1) / 3 % 12) += gain * filters[bin].magnitude(spectrum.data());
    }
  };
  std::vector<float> lowered;
  for (int octave = 0; octave < octaves; ++octave) {
    if (octave > 0) samples = lowered = at_half_rate(samples);
    in_halves(chroma.rows(), [&](Index first, Index end) { add_octave(samples, octave, first, end); });
  }
  return chroma;
}

Matrix chroma_cens(const Matrix& chroma) {
  constexpr int kRadius = 20;
  Matrix levels = Matrix::Zero(chroma.rows(), chroma.cols());
  for (Index frame = 0; frame < chroma.rows(); ++frame) {
    const float total = chroma.row(frame).sum();
    for (const float share : {0.05F, 0.1F, 0.2F, 0.4F}) {
      levels.row(frame).array() += (chroma.row(frame).array() > share * total).cast<float>();
    }
  }
  const Curve window = hann(2 * kRadius + 2);
  Matrix cens = Matrix::Zero(chroma.rows(), chroma.cols());
  for (Index frame = 0; frame < chroma.rows(); ++frame) {
    for (Index other = std::max<Index>(0, frame - kRadius);
         other <= std::min(chroma.rows() - 1, frame + kRadius); ++other) {
      cens.row(frame) += window[other - frame + kRadius + 1] * levels.row(other);
    }
    cens.row(frame).normalize();
  }
  return cens;
}

}  // namespace terpsi
