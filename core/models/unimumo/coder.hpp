#pragma once

#include <functional>

#include "core/models/unimumo/config.hpp"
#include "core/nn/layers.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

/// Runs `work` on [batch, time, ...] a `block` of steps at a time, each with a `margin` on either side that
/// is dropped again, and joins the results. `work` keeps the count of steps.
nn::Tensor in_blocks(const nn::Tensor& input, Index block, Index margin,
                     const std::function<nn::Tensor(const nn::Tensor&)>& work);

/// Convolutions at the tokens' rate: the encoder or the decoder of a codec.
class Coder : public nn::Block {
 public:
  enum class Way { kEncoder, kDecoder };

  /// `columns` is the width of a token's rows of features, side by side.
  Coder(Way way, const CoderConfig& config, int columns, int code_width);

  /// [batch, tokens, columns] to [batch, tokens, code width], or the other way. Long input runs in blocks.
  [[nodiscard]] nn::Tensor forward(const nn::Tensor& input) const;

 private:
  std::shared_ptr<nn::Linear> convolution(int inputs, int outputs, nn::Linear::Options options);
  void add_layer(int inputs, int outputs, nn::Linear::Options options);
  void add_blocks(int width, int count, int growth);

  std::vector<std::function<nn::Tensor(const nn::Tensor&)>> layers_;
  Index reach_ = 0;
};

}  // namespace terpsi::unimumo
