#pragma once

#include "core/models/unimumo/config.hpp"
#include "core/motion/clocks/clock.hpp"
#include "core/nn/motion_layout.hpp"
#include "core/nn/quantizer.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

class Coder;

/// Between motion and tokens, [batch, tokens, levels], by way of the music's codebooks, which it never
/// changes. Features are [batch, rows, columns].
class MotionCodec : public nn::Block {
 public:
  /// `quantizer` must outlive it.
  MotionCodec(const Config& config, Clock clock, const nn::ResidualQuantizer& quantizer);

  /// The rows of so many `tokens`, for motions on the clock. One that is too short holds its last pose.
  [[nodiscard]] nn::Tensor features_of(const std::vector<Motion>& motions, Index tokens) const;
  [[nodiscard]] nn::Tensor encode(const nn::Tensor& features) const;
  /// So many `frames` on the clock, from [tokens, levels].
  [[nodiscard]] Motion decode(const nn::Tensor& tokens, Index frames) const;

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
