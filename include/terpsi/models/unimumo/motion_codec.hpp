#pragma once

#include "terpsi/models/unimumo/config.hpp"
#include "terpsi/nn/motion_layout.hpp"
#include "terpsi/nn/quantizer.hpp"

namespace terpsi::unimumo {

class Coder;

/// Between motion and tokens, [batch, tokens, levels], by way of the music's codebooks, which it never
/// changes. Features are [batch, rows, columns].
class MotionCodec : public nn::Block {
 public:
  /// `quantizer` must outlive it.
  MotionCodec(const Config& config, Clock clock, const nn::ResidualQuantizer& quantizer);

  /// The rows of so many `tokens`, for motions on the clock. One that is too short holds its last pose.
  [[nodiscard]] nn::Tensor features_of(const std::vector<Motion>& motions, long tokens) const;
  [[nodiscard]] nn::Tensor encode(const nn::Tensor& features) const;
  /// So many `frames` on the clock, from [tokens, levels].
  [[nodiscard]] Motion decode(const nn::Tensor& tokens, long frames) const;

  void fit_normalisation(const nn::Tensor& features);
  [[nodiscard]] nn::Losses losses(const nn::Tensor& features) const;

 private:
  [[nodiscard]] nn::Tensor vectors_of(const nn::Tensor& features) const;
  [[nodiscard]] nn::Tensor normalised_from(const nn::Tensor& vectors) const;

  MotionConfig config_;
  double clock_fps_, frames_per_row_;
  nn::MotionLayout layout_;
  const nn::ResidualQuantizer* quantizer_;
  std::shared_ptr<Coder> encoder_, decoder_;
  nn::Tensor mean_, scale_, code_mean_, code_scale_;
};

}  // namespace terpsi::unimumo
