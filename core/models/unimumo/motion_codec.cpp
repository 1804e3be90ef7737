#include "core/models/unimumo/motion_codec.hpp"

#include "core/models/unimumo/coder.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

using nn::Tensor;

MotionCodec::MotionCodec(const Config& config, Clock clock, const nn::ResidualQuantizer& quantizer)
    : config_(config.motion),
      clock_fps_(clock.nominal_fps()),
      frames_per_row_(clock_fps_ / (config.tokens.rate * config_.coder.fold)),
      layout_(config_.layout),
      quantizer_(&quantizer),
      mean_(register_buffer("mean", ops::zeros({layout_.columns()}))),
      scale_(register_buffer("scale", ops::ones({layout_.columns()}))),
      code_mean_(register_buffer("code_mean", ops::zeros({config.tokens.width}))),
      code_scale_(register_buffer("code_scale", ops::ones({1}))) {
  const int columns = static_cast<int>(layout_.columns()) * config_.coder.fold;
  encoder_ = add<Coder>("encoder", Coder::Way::kEncoder, config_.coder, columns, config.tokens.width);
  decoder_ = add<Coder>("decoder", Coder::Way::kDecoder, config_.coder, columns, config.tokens.width);
}

Tensor MotionCodec::features_of(const std::vector<Motion>& motions, Index tokens) const {
  const Index rows = tokens * config_.coder.fold;
  std::vector<Tensor> features;
  for (const Motion& motion : motions) {
    const bool is_in_rows = frames_per_row_ == 1 && motion.frames() == rows;
    features.push_back(nn::to_tensor(layout_.features_of(
        is_in_rows ? motion
                   : sample_frames(motion, steps(0, frames_per_row_, rows), clock_fps_ / frames_per_row_))));
  }
  return ops::stack(features);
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
  const Tensor held = ops::cat({rows.narrow(1, 0, 1), rows, rows.slice(1, -1)}, 1);
  return (held.slice(1, 0, -2) + held.slice(1, 2)).add(rows, 2) / 4;
}

Tensor MotionCodec::encode(const Tensor& features) const {
  const ops::NoGradGuard no_gradients;
  return quantizer_->encode(vectors_of(features));
}

Motion MotionCodec::decode(const Tensor& tokens, Index frames) const {
  const Tensor features = normalised_from(quantizer_->decode(tokens.unsqueeze(0)))[0] * scale_ + mean_;
  return sample_frames(layout_.motion_of(nn::to_array(features).matrix(), clock_fps_ / frames_per_row_),
                       steps(0, 1 / frames_per_row_, frames), clock_fps_);
}

}  // namespace terpsi::unimumo
