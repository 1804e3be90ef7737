#include "core/nn/layers.hpp"

#include <cmath>

namespace terpsi::nn TERPSI_BACK_END {

Linear::Linear(int inputs, int outputs, Options options)
    : options_(options),
      inputs_(Index{inputs} * options.kernel),
      weight_(nn::register_matrix(*this, "weight", outputs, inputs_, options.gain / std::sqrt(inputs_))),
      bias_(register_parameter("bias", ops::zeros({outputs}))) {}

Tensor Linear::forward(const Tensor& input) const {
  if (options_.kernel == 1) return mapped_by(weight_, input, bias_);
  const Index frames = input.size(-2);
  const Tensor taps =
      options_.dilation * (ops::arange(options_.kernel) - (options_.kernel - options_.stride) / 2);
  const Tensor sources = (ops::arange(0, frames, options_.stride).unsqueeze(1) + taps).clamp(0, frames - 1);
  // As rows of one table, the gather and its gradient are plain copies and sums.
  const Tensor rows = ops::arange(0, input.size(0) * frames, frames).unsqueeze(1) + sources.flatten();
  const Tensor windows = input.flatten(0, 1).index_select(0, rows.flatten());
  return mapped_by(weight_, windows.view({input.size(0), sources.size(0), -1}), bias_);
}

LayerNorm::LayerNorm(int width)
    : weight_(register_parameter("weight", ops::ones({width}))),
      bias_(register_parameter("bias", ops::zeros({width}))) {}

Tensor LayerNorm::forward(const Tensor& input) const {
  return ops::layer_norm(input, weight_.sizes(), weight_, bias_);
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
                                ? ops::relu(hidden)
                                : ops::gelu(hidden, activation_ == Activation::kGelu ? "none" : "tanh"));
}

Tensor looked_up(const Tensor& table, const Tensor& places) {
  return table.index_select(1, places.flatten()).view({-1, places.size(0), places.size(1)});
}

Tensor embedding_sum(const Tensor& table, const Tensor& tokens) {
  const Index levels = tokens.size(-1);
  return ops::embedding(table, tokens + table.size(0) / levels * ops::arange(levels)).sum(-2);
}

}  // namespace terpsi::nn
