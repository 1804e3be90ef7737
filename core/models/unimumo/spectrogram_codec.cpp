#include "core/models/unimumo/spectrogram_codec.hpp"

#include <cmath>

namespace terpsi::unimumo TERPSI_BACK_END {

namespace {

using nn::Tensor;

/// Power is raised to this, which is about how loud it sounds. A logarithm would spend the codes on the
/// silence between notes.
constexpr float kLoudnessPower = 0.2F;
/// Every track is brought to this root mean square.
constexpr float kUsualLevel = 0.1F;

}  // namespace

SpectrogramCodec::SpectrogramCodec(const Config& config, Clock clock)
    : config_(config.audio),
      sampling_(config.sampling),
      clock_{clock.unit,
             config.tokens.rate * config_.coder.fold / (clock.unit == Clock::Unit::kBeats ? 2 : 1)},
      spectrogram_(config_.bands),
      encoder_(add<Coder>("encoder", Coder::Way::kEncoder, config_.coder, columns(), config.tokens.width)),
      decoder_(add<Coder>("decoder", Coder::Way::kDecoder, config_.coder, columns(), config.tokens.width)),
      quantizer_(add<nn::ResidualQuantizer>("quantizer", config.tokens.levels, config.tokens.codes,
                                            config.tokens.width)),
      mean_(register_buffer("mean", ops::zeros({config_.bands}))),
      scale_(register_buffer("scale", ops::ones({config_.bands}))) {}

Tensor SpectrogramCodec::material_of(const Recording& recording, Index tokens) const {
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

Curve SpectrogramCodec::loudness_of(const Tensor& material) const {
  constexpr double kBlurTokens = 6;
  const Curve levels = smooth(nn::to_array(material.mean(1, /*keepdim=*/true)).matrix(), kBlurTokens);
  return levels / static_cast<float>(quantile(levels, 0.6) + 1e-6);
}

Tensor SpectrogramCodec::varied(const Tensor& material, Random& random) const {
  if (!random.chance(config_.transposed)) return material;
  const int semitones = (1 + random.below(2)) * (random.chance(0.5) ? 1 : -1);
  const Matrix by_band = nn::to_array(material.view({-1, config_.bands}).t()).matrix();
  return nn::to_tensor(sample_rows(by_band, spectrogram_.transposed_bands(semitones)))
      .t()
      .reshape(material.sizes());
}

Tensor SpectrogramCodec::encode(const Tensor& material) const {
  const ops::NoGradGuard no_gradients;
  return quantizer_->encode(encoder_->forward(normalised(material).view(material.sizes())));
}

Sound SpectrogramCodec::decode(const Tensor& tokens, const BeatMap& beats, double seconds) const {
  const Tensor decoded = decoder_->forward(quantizer_->decode(tokens.unsqueeze(0))).view({-1, config_.bands});
  Matrix loudness = nn::to_array(decoded * scale_ + mean_).matrix();
  loudness +=
      static_cast<float>(sampling_.sharpening) * (loudness - smooth(loudness.transpose(), 2).transpose());
  auto frames = steps(0, 1 / MelSpectrogram::kFps, nearest_index(seconds * MelSpectrogram::kFps) + 4);
  for (double& frame : frames) frame = clock_.frame_at(frame, beats);
  const Matrix power = sample_rows_cubic(loudness, frames).array().max(0).pow(1 / kLoudnessPower);
  Sound sound{.samples = spectrogram_.sound_of(power, sampling_.phase_rounds)};
  sound.samples.resize(nearest_index(seconds * kSampleRate));
  return sound;
}

Tensor SpectrogramCodec::normalised(const Tensor& material) const {
  return (material.view({material.size(0), -1, config_.bands}) - mean_) / scale_;
}

std::shared_ptr<AudioCodec> spectrogram_codec(const Config& config, Clock clock) {
  return std::make_shared<SpectrogramCodec>(config, clock);
}

}  // namespace terpsi::unimumo
