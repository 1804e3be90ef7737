#pragma once

#include <span>

#include "core/tensor/tensor.hpp"

/// LibTorch's free functions, as far as the networks use them.
namespace terpsi::tensor {

// Making.
inline Tensor empty(const Sizes& sizes, Type type = kFloat) {
  return {sizes, type, /*is_zeroed=*/false};
}
inline Tensor zeros(const Sizes& sizes, Type type = kFloat) {
  return {sizes, type, /*is_zeroed=*/true};
}
inline Tensor zeros_like(const Tensor& other) {
  return zeros(other.sizes(), other.scalar_type());
}
Tensor full(const Sizes& sizes, Scalar value, std::optional<Type> type = {});
inline Tensor ones(const Sizes& sizes) {
  return full(sizes, 1.0);
}
Tensor arange(Index first, Index end, Index step = 1);
inline Tensor arange(Index end) {
  return arange(0, end);
}
Tensor linspace(double first, double last, Index count);
Tensor logspace(double first, double last, Index count, double base);
Tensor eye(Index count);
Tensor one_hot(const Tensor& classes, Index count);

template <typename Number>
Tensor tensor(const std::vector<Number>& values, Type type = std::is_integral_v<Number> ? kLong : kFloat) {
  using Value = std::conditional_t<std::is_integral_v<Number>, std::int64_t, float>;
  const Tensor result = empty({std::ssize(values)}, std::is_integral_v<Number> ? kLong : kFloat);
  std::ranges::transform(values, result.data_ptr<Value>(),
                         [](Number value) { return static_cast<Value>(value); });
  return result.to(type);
}
template <typename Number>
Tensor tensor(std::initializer_list<Number> values) {
  return tensor(std::vector<Number>(values));
}

// Joining and picking.
Tensor cat(const std::vector<Tensor>& parts, Index dimension = 0);
Tensor stack(std::vector<Tensor> parts, Index dimension = 0);
Tensor embedding(const Tensor& table, const Tensor& rows);
/// `margins` are before and after the last dimension, then the one before it. Those below 0 cut.
Tensor constant_pad_nd(const Tensor& input, const Sizes& margins, Scalar value = 0);
/// Of the last dimension only. `mode` is "constant" or "reflect".
Tensor pad(const Tensor& input, const Sizes& margins, std::string_view mode);

// Value by value.
Tensor where(const Tensor& mask, const Tensor& chosen, const Tensor& otherwise);
Tensor lerp(const Tensor& from, const Tensor& to, const Term& share);
Tensor atan2(const Tensor& y, const Tensor& x);
Tensor relu(const Tensor& input);
Tensor leaky_relu(const Tensor& input, double slope);
Tensor elu(const Tensor& input);
/// `approximation` is "none" or "tanh".
Tensor gelu(const Tensor& input, std::string_view approximation = "none");
Tensor silu(const Tensor& input);
Tensor sigmoid(const Tensor& input);
/// Nothing is dropped, since this back end never trains.
inline Tensor dropout(const Tensor& input, double /*share*/, bool /*is_training*/) {
  return input;
}

// Row by row.
Tensor log_softmax(const Tensor& input, Index dimension);
/// Over the last dimension only. `gain` and `bias` may both be undefined.
Tensor layer_norm(const Tensor& input, const Sizes& width, const Tensor& gain = {}, const Tensor& bias = {},
                  double least_variance = 1e-5);

// Products.
Tensor matmul(const Tensor& left, const Tensor& right);
Tensor baddbmm(const Tensor& term, const Tensor& left, const Tensor& right, double of_term = 1,
               double of_product = 1);
Tensor linear(const Tensor& input, const Tensor& weight, const Tensor& bias = {});
/// Not LibTorch's: see nn::attend().
Tensor attention(const Tensor& queries, const Tensor& keys, const Tensor& values, const Tensor& bias);

// Over time, on [batch, channels, time].
/// `padding` is 0.
Tensor conv1d(const Tensor& input, const Tensor& weight, const Tensor& bias, Index stride,
              const Sizes& padding, Index dilation);
Tensor conv_transpose1d(const Tensor& input, const Tensor& weight, const Tensor& bias, Index stride);
/// On [time, batch, channels], one way and with biases. It gives only the outputs.
std::tuple<Tensor> lstm(const Tensor& input, const std::vector<Tensor>& start,
                        const std::vector<Tensor>& weights, bool has_biases, Index layers, double dropout,
                        bool train, bool bidirectional, bool batch_first);

/// There are no gradients to turn off.
struct [[maybe_unused]] InferenceMode {
  explicit InferenceMode(bool /*is_on*/ = true) {}
};
using NoGradGuard = InferenceMode;

}  // namespace terpsi::tensor
