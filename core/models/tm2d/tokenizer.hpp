#pragma once

#include "core/models/tm2d/config.hpp"
#include "core/nn/motion_layout.hpp"
#include "core/nn/quantizer.hpp"

namespace terpsi::tm2d TERPSI_BACK_END {

class PartCoder;

/// The motion VQ-VAE, which dance and actions share. Each body part has an encoder, a decoder and a chain of
/// codebooks. Features are [batch, frames, columns]. Tokens are [batch, frames / stride, streams], where the
/// streams are each part's first level, then each one's second, and so on.
class Tokenizer : public nn::Block {
 public:
  static constexpr int kParts = 2;  ///< In the "stage" layout: the lower and the upper body.

  explicit Tokenizer(const TokenizerConfig& config);

  /// Frames per token.
  [[nodiscard]] int stride() const { return 1 << (config_.widths.size() - 1); }
  [[nodiscard]] int parts() const { return is_staged() ? kParts : 1; }
  [[nodiscard]] int streams() const { return parts() * config_.levels; }
  [[nodiscard]] const nn::Codebook& codebook(int stream) const;

  /// Frames x columns in the configured layout, and back.
  [[nodiscard]] Matrix features_of(const Motion& motion) const;
  [[nodiscard]] Motion motion_of(const Matrix& features, double fps) const;

  void fit_normalisation(const nn::Tensor& features);

  [[nodiscard]] nn::Tensor encode(const nn::Tensor& features) const;
  [[nodiscard]] nn::Tensor decode(const nn::Tensor& tokens) const;
  /// How many tokens on either side can affect a decoded frame.
  [[nodiscard]] int decoder_reach() const { return (is_staged() ? 1 : 2) * config_.decoder_blocks + 4; }

  /// Reconstruction losses. In training mode this also moves the codes.
  nn::Losses losses(const nn::Tensor& features);

 private:
  [[nodiscard]] bool is_staged() const { return layout_.is_staged(); }
  [[nodiscard]] std::vector<nn::Tensor> normalised_parts(const nn::Tensor& features) const;

  TokenizerConfig config_;
  nn::MotionLayout layout_;
  std::vector<std::shared_ptr<PartCoder>> parts_;
  nn::Tensor mean_, scale_;
};

}  // namespace terpsi::tm2d
