#include "core/models/unimumo/motion_codec.hpp"
#include "core/models/unimumo/spectrogram_codec.hpp"
#include "research/lessons/stage.hpp"

namespace terpsi::unimumo {

using nn::Tensor;

nn::Losses AudioCodec::losses(const Tensor& /*material*/) {
  return {};
}

void SpectrogramCodec::fit_normalisation(const Tensor& material) {
  const Tensor rows = material.view({-1, config_.bands});
  mean_.copy_(rows.mean(0));
  // Half way to a scale for each band, so that cymbals count but do not drown the notes.
  const Tensor deviations = rows.std(at::IntArrayRef{0}).clamp_min(1e-3);
  scale_.copy_((deviations * deviations.mean()).sqrt());
}

nn::Losses SpectrogramCodec::losses(const Tensor& material) {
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

void MotionCodec::fit_normalisation(const Tensor& features) {
  const auto [mean, scale] = layout_.normalisation_of(features);
  mean_.copy_(mean);
  scale_.copy_(scale);
  // The encoder then starts out among the codes, wherever the music has put them.
  const Tensor& codes = quantizer_->level(0).codes();
  code_mean_.copy_(codes.mean(0));
  code_scale_.copy_((codes - code_mean_).square().mean().sqrt().clamp_min(1e-3));
}

nn::Losses MotionCodec::losses(const Tensor& features) const {
  const auto [quantised, commitment] = quantizer_->quantise(vectors_of(features));
  const Tensor output = normalised_from(quantised);
  const Tensor misses = output - (features - mean_) / scale_;
  nn::Losses result = layout_.is_staged()
                          ? layout_.staged_losses(misses.abs(), output * scale_ + mean_, features,
                                                  config_.position_weight, config_.velocity_weight)
                          : nn::Losses{misses.square().mean(), {}};
  result.total = result.total + config_.commitment * commitment;
  result.figures["commitment"] = commitment.item<double>();
  return result;
}

}  // namespace terpsi::unimumo
