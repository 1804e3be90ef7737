#include "terpsi/models/unimumo/motion_codec.hpp"

#include "coder.hpp"

namespace terpsi::unimumo {

using nn::Tensor;

MotionCodec::MotionCodec(const Config& config, Clock clock, const nn::ResidualQuantizer& quantizer)
    : config_(config.motion),
      clock_fps_(clock.nominal_fps()),
      frames_per_row_(clock_fps_ / (config.tokens.rate * config_.coder.fold)),
      layout_(config_.layout),
      quantizer_(&quantizer),
      mean_(register_buffer("mean", torch::zeros({layout_.columns()}))),
      scale_(register_buffer("scale", torch::ones({layout_.columns()}))),
      code_mean_(register_buffer("code_mean", torch::zeros({config.tokens.width}))),
      code_scale_(register_buffer("code_scale", torch::ones({1}))) {
  const int columns = static_cast<int>(layout_.columns()) * config_.coder.fold;
  encoder_ = add<Coder>("encoder", Coder::Way::kEncoder, config_.coder, columns, config.tokens.width);
  decoder_ = add<Coder>("decoder", Coder::Way::kDecoder, config_.coder, columns, config.tokens.width);
}

Tensor MotionCodec::features_of(const std::vector<Motion>& motions, long tokens) const {
  const long rows = tokens * config_.coder.fold;
  std::vector<Tensor> features;
  for (const Motion& motion : motions) {
    const bool is_in_rows = frames_per_row_ == 1 && motion.frames() == rows;
    features.push_back(nn::to_tensor(layout_.features_of(
        is_in_rows ? motion
                   : sample_frames(motion, steps(0, frames_per_row_, rows), clock_fps_ / frames_per_row_))));
  }
  return torch::stack(features);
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

Tensor MotionCodec::vectors_of(const Tensor& features) const {
  const Tensor folded =
      ((features - mean_) / scale_).view({features.size(0), features.size(1) / config_.coder.fold, -1});
  return code_mean_ + code_scale_ * encoder_->forward(folded);
}

Tensor MotionCodec::normalised_from(const Tensor& vectors) const {
  Tensor rows =
      decoder_->forward((vectors - code_mean_) / code_scale_).view({vectors.size(0), -1, layout_.columns()});
  if (config_.coder.fold == 1) return rows;
  // Each token makes its own rows, so they would meet in a small jerk.
  const Tensor held = torch::cat({rows.narrow(1, 0, 1), rows, rows.slice(1, -1)}, 1);
  return (held.slice(1, 0, -2) + held.slice(1, 2)).add(rows, 2) / 4;
}

Tensor MotionCodec::encode(const Tensor& features) const {
  const torch::NoGradGuard no_gradients;
  return quantizer_->encode(vectors_of(features));
}

Motion MotionCodec::decode(const Tensor& tokens, long frames) const {
  const Tensor features = normalised_from(quantizer_->decode(tokens.unsqueeze(0)))[0] * scale_ + mean_;
  return sample_frames(layout_.motion_of(nn::to_array(features).matrix(), clock_fps_ / frames_per_row_),
                       steps(0, 1 / frames_per_row_, frames), clock_fps_);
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
