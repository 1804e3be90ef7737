#include "terpsi/models/unimumo/audio_codec.hpp"

#include <cmath>

#include "coder.hpp"
#include "terpsi/audio/spectrogram.hpp"

namespace terpsi::unimumo {

namespace {

using nn::Tensor;

/// Power is raised to this, which is about how loud it sounds. A logarithm would spend the codes on the
/// silence between notes.
constexpr float kLoudnessPower = 0.2F;
/// Every track is brought to this root mean square.
constexpr float kUsualLevel = 0.1F;

class SpectrogramCodec : public AudioCodec {
 public:
  SpectrogramCodec(const Config& config, Clock clock)
      : config_(config.audio),
        sampling_(config.sampling),
        clock_{clock.unit,
               config.tokens.rate * config_.coder.fold / (clock.unit == Clock::Unit::kBeats ? 2 : 1)},
        spectrogram_(config_.bands),
        encoder_(add<Coder>("encoder", Coder::Way::kEncoder, config_.coder, columns(), config.tokens.width)),
        decoder_(add<Coder>("decoder", Coder::Way::kDecoder, config_.coder, columns(), config.tokens.width)),
        quantizer_(add<nn::ResidualQuantizer>("quantizer", config.tokens.levels, config.tokens.codes,
                                              config.tokens.width)),
        mean_(register_buffer("mean", torch::zeros({config_.bands}))),
        scale_(register_buffer("scale", torch::ones({config_.bands}))) {}

  [[nodiscard]] const nn::ResidualQuantizer& quantizer() const override { return *quantizer_; }
  [[nodiscard]] int sample_rate() const override { return kSampleRate; }
  [[nodiscard]] bool learns() const override { return true; }

  [[nodiscard]] Tensor material_of(const Recording& recording, long tokens) const override {
    const auto& samples = recording.sound->samples;
    if (recording.sound->rate != kSampleRate || recording.sound->channels != 1 || samples.empty())
      throw Error("the model hears mono sound at {} Hz", kSampleRate);
    const float mean_square = Curve::Map(samples.data(), std::ssize(samples)).array().square().mean();
    const float gain = kUsualLevel * kUsualLevel / std::max(mean_square, 1e-8F);
    auto frames = steps(0, 1, tokens * config_.coder.fold);
    for (double& frame : frames) frame = clock_.time_of(frame, recording.beats) * MelSpectrogram::kFps;
    return (gain * nn::to_tensor(sample_rows(spectrogram_.power_of(samples), frames)))
        .pow(kLoudnessPower)
        .view({tokens, -1});
  }

  [[nodiscard]] Curve loudness_of(const Tensor& material) const override {
    constexpr double kBlurTokens = 6;
    const Curve levels = smooth(nn::to_array(material.mean(1, /*keepdim=*/true)).matrix(), kBlurTokens);
    return levels / static_cast<float>(quantile(levels, 0.6) + 1e-6);
  }

  [[nodiscard]] Tensor varied(const Tensor& material, Random& random) const override {
    if (!random.chance(config_.transposed)) return material;
    const int semitones = (1 + random.below(2)) * (random.chance(0.5) ? 1 : -1);
    const Matrix by_band = nn::to_array(material.view({-1, config_.bands}).t()).matrix();
    return nn::to_tensor(sample_rows(by_band, spectrogram_.transposed_bands(semitones)))
        .t()
        .reshape(material.sizes());
  }

  [[nodiscard]] Tensor encode(const Tensor& material) const override {
    const torch::NoGradGuard no_gradients;
    return quantizer_->encode(encoder_->forward(normalised(material).view(material.sizes())));
  }

  [[nodiscard]] Sound decode(const Tensor& tokens, const BeatMap& beats, double seconds) const override {
    const Tensor decoded =
        decoder_->forward(quantizer_->decode(tokens.unsqueeze(0))).view({-1, config_.bands});
    Matrix loudness = nn::to_array(decoded * scale_ + mean_).matrix();
    loudness +=
        static_cast<float>(sampling_.sharpening) * (loudness - smooth(loudness.transpose(), 2).transpose());
    auto frames = steps(0, 1 / MelSpectrogram::kFps, std::lround(seconds * MelSpectrogram::kFps) + 4);
    for (double& frame : frames) frame = clock_.frame_at(frame, beats);
    const Matrix power = sample_rows_cubic(loudness, frames).array().max(0).pow(1 / kLoudnessPower);
    Sound sound{.samples = spectrogram_.sound_of(power, sampling_.phase_rounds)};
    sound.samples.resize(std::lround(seconds * kSampleRate));
    return sound;
  }

  void fit_normalisation(const Tensor& material) override {
    const Tensor rows = material.view({-1, config_.bands});
    mean_.copy_(rows.mean(0));
    // Half way to a scale for each band, so that cymbals count but do not drown the notes.
    const Tensor deviations = rows.std(at::IntArrayRef{0}).clamp_min(1e-3);
    scale_.copy_((deviations * deviations.mean()).sqrt());
  }

  nn::Losses losses(const Tensor& material) override {
    const Tensor target = normalised(material);
    const Tensor vectors = encoder_->forward(target.view(material.sizes()));
    const auto [quantised, commitment] = quantizer_->quantise(vectors);
    if (is_training()) quantizer_->learn(vectors);
    const Tensor misses = decoder_->forward(quantised).view(target.sizes()) - target;
    const Tensor error = misses.square().mean();
    const Tensor detail = misses.diff(1, 1).square().mean() + misses.diff(1, 2).square().mean();
    return {error + config_.detail_weight * detail + config_.commitment * commitment,
            {{"unexplained", (error / target.square().mean()).item<double>()},
             {"codes_in_use", quantizer_->level(0).perplexity()}}};
  }

 private:
  [[nodiscard]] int columns() const { return config_.bands * config_.coder.fold; }
  /// [batch, frames, bands].
  [[nodiscard]] Tensor normalised(const Tensor& material) const {
    return (material.view({material.size(0), -1, config_.bands}) - mean_) / scale_;
  }

  AudioConfig config_;
  SamplingConfig sampling_;
  Clock clock_;  // of the spectrogram's frames
  MelSpectrogram spectrogram_;
  std::shared_ptr<Coder> encoder_, decoder_;
  std::shared_ptr<nn::ResidualQuantizer> quantizer_;
  Tensor mean_, scale_;
};

}  // namespace

std::shared_ptr<AudioCodec> spectrogram_codec(const Config& config, Clock clock) {
  return std::make_shared<SpectrogramCodec>(config, clock);
}

}  // namespace terpsi::unimumo
