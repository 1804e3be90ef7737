#include "terpsi/nn/layers.hpp"

#include "raw.hpp"
#include "terpsi/kernels/kernels.hpp"
#include "terpsi/nn/placement.hpp"
#include "terpsi/nn/tuned.hpp"

#include <cmath>

namespace terpsi::nn {

Linear::Linear(int inputs, int outputs, Options options) : options_(options) {
  const int fan_in = inputs * options.kernel;
  weight_ =
      register_parameter("weight", torch::randn({outputs, fan_in}) * (options.gain / std::sqrt(fan_in)));
  bias_ = register_parameter("bias", torch::zeros({outputs}));
}

void Linear::pack() {
  if (options_.kernel != 1) return;
  const long padding = (kernels::kPanel - outputs() % kernels::kPanel) % kernels::kPanel;
  packed_ = torch::constant_pad_nd(weight_.detach(), {0, 0, 0, padding})
                .view({-1, kernels::kPanel, weight_.size(1)})
                .transpose(1, 2)
                .to(torch::kHalf)
                .contiguous();
}

bool Linear::is_packed_for(const Tensor& input) const {
  return packed_.defined() && is_tuned_for(input) && input.size(-1) == packed_.size(1);
}

void Linear::add_mapped(const float* input, long rows, float* result) const {
  kernels::add_mapped(kernels::Affine<std::uint16_t>{static_cast<const std::uint16_t*>(packed_.data_ptr()),
                                                     bias_.data_ptr<float>(), packed_.size(1), outputs()},
                      input, rows, result);
}

Tensor Linear::forward(const Tensor& input) const {
  if (is_packed_for(input)) {
    Tensor result = blank_rows(input, outputs());
    add_mapped(dense(input).data_ptr<float>(), row_count(input), result.data_ptr<float>());
    return result;
  }
  if (options_.kernel == 1) return scoped_linear(input, weight_, bias_);
  const long frames = input.size(-2);
  const Tensor taps =
      options_.dilation * (torch::arange(options_.kernel) - (options_.kernel - options_.stride) / 2);
  const Tensor sources = (torch::arange(0, frames, options_.stride).unsqueeze(1) + taps).clamp(0, frames - 1);
  // As rows of one table, the gather and its gradient are plain copies and sums.
  const Tensor rows = torch::arange(0, input.size(0) * frames, frames).unsqueeze(1) + sources.flatten();
  const Tensor windows = input.flatten(0, 1).index_select(0, rows.flatten());
  return scoped_linear(windows.view({input.size(0), sources.size(0), -1}), weight_, bias_);
}

LayerNorm::LayerNorm(int width)
    : weight_(register_parameter("weight", torch::ones({width}))),
      bias_(register_parameter("bias", torch::zeros({width}))) {}

Tensor LayerNorm::forward(const Tensor& input) const {
  if (!is_tuned_for(input) || input.size(-1) != weight_.size(0))
    return torch::layer_norm(input, weight_.sizes(), weight_, bias_);
  Tensor result = blank_rows(input, weight_.size(0));
  normalise(dense(input).data_ptr<float>(), row_count(input), result.data_ptr<float>());
  return result;
}

void LayerNorm::normalise(const float* input, long rows, float* result) const {
  const long width = weight_.size(0);
  for (long row = 0; row < rows; ++row)
    kernels::normalise(input + row * width, weight_.data_ptr<float>(), bias_.data_ptr<float>(), width,
                       result + row * width);
}

FeedForward::FeedForward(int width, int hidden, Activation activation)
    : activation_(activation),
      norm_(add<LayerNorm>("norm", width)),
      expand_(add<Linear>("expand", width, hidden)),
      contract_(add<Linear>("contract", hidden, width, Linear::Options{.gain = 0.3})) {}

Tensor FeedForward::forward(const Tensor& input) const {
  if (expand_->is_packed_for(input) && activation_ != Activation::kTanhGelu) return fused(input);
  const Tensor hidden = expand_->forward(norm_->forward(input));
  return input +
         contract_->forward(activation_ == Activation::kRelu
                                ? torch::relu(hidden)
                                : torch::gelu(hidden, activation_ == Activation::kGelu ? "none" : "tanh"));
}

Tensor FeedForward::fused(const Tensor& input) const {
  thread_local std::vector<float> normed;
  thread_local std::vector<float> hidden;
  const long rows = row_count(input);
  Tensor result = copy_of(input);
  norm_->normalise(result.data_ptr<float>(), rows, zeroed(normed, input.numel()));
  expand_->add_mapped(normed.data(), rows, zeroed(hidden, rows * expand_->outputs()));
  (activation_ == Activation::kRelu ? kernels::relu : kernels::gelu)(hidden.data(), std::ssize(hidden));
  contract_->add_mapped(hidden.data(), rows, result.data_ptr<float>());
  return result;
}

}  // namespace terpsi::nn
