#include "terpsi/nn/layers.hpp"

#include <cmath>

namespace terpsi::nn {

Linear::Linear(int inputs, int outputs, Options options) : options_(options) {
  const int fan_in = inputs * options.kernel;
  weight_ =
      register_parameter("weight", torch::randn({outputs, fan_in}) * (options.gain / std::sqrt(fan_in)));
  bias_ = register_parameter("bias", torch::zeros({outputs}));
}

Tensor Linear::forward(const Tensor& input) const {
  if (options_.kernel == 1) return torch::linear(input, weight_, bias_);
  const long frames = input.size(-2);
  const Tensor taps =
      options_.dilation * (torch::arange(options_.kernel) - (options_.kernel - options_.stride) / 2);
  const Tensor sources = (torch::arange(0, frames, options_.stride).unsqueeze(1) + taps).clamp(0, frames - 1);
  // As rows of one table, the gather and its gradient are plain copies and sums.
  const Tensor rows = torch::arange(0, input.size(0) * frames, frames).unsqueeze(1) + sources.flatten();
  const Tensor windows = input.flatten(0, 1).index_select(0, rows.flatten());
  return torch::linear(windows.view({input.size(0), sources.size(0), -1}), weight_, bias_);
}

LayerNorm::LayerNorm(int width)
    : weight_(register_parameter("weight", torch::ones({width}))),
      bias_(register_parameter("bias", torch::zeros({width}))) {}

Tensor LayerNorm::forward(const Tensor& input) const {
  return torch::layer_norm(input, weight_.sizes(), weight_, bias_);
}

FeedForward::FeedForward(int width, int hidden, Activation activation)
    : activation_(activation),
      norm_(add<LayerNorm>("norm", width)),
      expand_(add<Linear>("expand", width, hidden)),
      contract_(add<Linear>("contract", hidden, width, Linear::Options{.gain = 0.3})) {}

Tensor FeedForward::forward(const Tensor& input) const {
  const Tensor hidden = expand_->forward(norm_->forward(input));
  return input +
         contract_->forward(activation_ == Activation::kRelu
                                ? torch::relu(hidden)
                                : torch::gelu(hidden, activation_ == Activation::kGelu ? "none" : "tanh"));
}

}  // namespace terpsi::nn
