#pragma once

#include "terpsi/models/tm2d/config.hpp"
#include "terpsi/nn/quantizer.hpp"

namespace terpsi::tm2d {

class PartCoder;

/// The motion VQ-VAE: one encoder, decoder and chain of codebooks for the lower body, and one for the upper.
/// Features are [batch, frames, stage_layout::kColumns]. Tokens are [batch, frames / stride, streams], where
/// the streams are the lower and upper body's first level, then their second, and so on.
class Tokenizer : public nn::Block {
 public:
  static constexpr int kParts = 2;

  explicit Tokenizer(const TokenizerConfig& config);

  /// Frames per token.
  [[nodiscard]] int stride() const { return 1 << (config_.widths.size() - 1); }
  [[nodiscard]] int streams() const { return kParts * config_.levels; }
  [[nodiscard]] const nn::Codebook& codebook(int stream) const;

  void fit_normalisation(const nn::Tensor& features);

  [[nodiscard]] nn::Tensor encode(const nn::Tensor& features) const;
  [[nodiscard]] nn::Tensor decode(const nn::Tensor& tokens) const;
  /// How many tokens on either side can affect a decoded frame.
  [[nodiscard]] int decoder_reach() const { return config_.decoder_blocks + 4; }

  /// Reconstruction losses. In training mode this also moves the codes.
  nn::Losses losses(const nn::Tensor& features);

 private:
  [[nodiscard]] std::vector<nn::Tensor> normalised_parts(const nn::Tensor& features) const;
  /// [batch, frames, 24, 3]: the joints in the heading's frame, over a root that stays above the origin.
  [[nodiscard]] nn::Tensor joints_of(const nn::Tensor& features) const;

  TokenizerConfig config_;
  std::vector<std::shared_ptr<PartCoder>> parts_;
  nn::Tensor mean_, scale_;
  nn::Tensor axes_to_positions_;
};

}  // namespace terpsi::tm2d
