#pragma once

#include "core/models/tm2d/config.hpp"
#include "core/nn/quantizer.hpp"

namespace terpsi::tm2d TERPSI_BACK_END {

/// The convolutional autoencoder of one body part, and its codebooks.
class PartCoder : public nn::Block {
 public:
  PartCoder(int columns, const TokenizerConfig& config);

  /// [batch, frames, columns] to [batch, tokens, code width], and back.
  [[nodiscard]] nn::Tensor encode(const nn::Tensor& features) const;
  [[nodiscard]] nn::Tensor decode(const nn::Tensor& latent) const;

  [[nodiscard]] const std::vector<std::shared_ptr<nn::Codebook>>& codebooks() const { return codebooks_; }

 private:
  using Layer = std::function<nn::Tensor(const nn::Tensor&)>;

  void build_light(int columns, const TokenizerConfig& config);
  void build_published(int columns, const TokenizerConfig& config);
  Layer convolution(const std::string& layer_name, int inputs, int outputs, nn::Linear::Options options);
  Layer residual_block(const std::string& block_name, int width, int second_kernel);

  std::vector<Layer> encoder_, decoder_;
  std::vector<std::shared_ptr<nn::Codebook>> codebooks_;
};

}  // namespace terpsi::tm2d
