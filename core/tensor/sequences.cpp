// The layers over time that EnCodec is made of, by way of matrix products.
#include "core/tensor/functions.hpp"

namespace terpsi::tensor {

Tensor conv1d(const Tensor& input, const Tensor& weight, const Tensor& bias, Index stride,
              const Sizes& padding, Index dilation) {
  if (padding != Sizes{0}) input.misfit("padding in a convolution");
  const Index span = input.size(2) - dilation * (weight.size(2) - 1);
  Tensor result = bias.unsqueeze(1);
  for (Index tap = 0; tap < weight.size(2); ++tap)
    result =
        result + matmul(weight.select(2, tap), input.slice(2, tap * dilation, tap * dilation + span, stride));
  return result;
}

Tensor conv_transpose1d(const Tensor& input, const Tensor& weight, const Tensor& bias, Index stride) {
  const Index span = (input.size(2) - 1) * stride + 1;
  Tensor result = empty({input.size(0), weight.size(1), span + weight.size(2) - 1});
  result.copy_(bias.unsqueeze(1));
  for (Index tap = 0; tap < weight.size(2); ++tap)
    result.slice(2, tap, tap + span, stride) += matmul(weight.select(2, tap).t(), input);
  return result;
}

std::tuple<Tensor> lstm(const Tensor& input, const std::vector<Tensor>& start,
                        const std::vector<Tensor>& weights, bool has_biases, Index layers, double dropout,
                        bool train, bool bidirectional, bool batch_first) {
  if (!has_biases || dropout != 0 || train || bidirectional || batch_first) input.misfit("such an LSTM");
  const auto tanh = [](const Tensor& values) { return 2 * sigmoid(2 * values) - 1; };
  Tensor sequence = input;
  for (Index layer = 0; layer < layers; ++layer) {
    const auto own =
        std::span(weights).subspan(4 * layer, 4);  // of the input and the state, then their biases
    std::vector<Tensor> steps = linear(sequence, own[0], own[2]).unbind(0);
    Tensor state = start[0][layer];
    Tensor cell = start[1][layer];
    for (Tensor& step : steps) {
      const auto gates = (step + linear(state, own[1], own[3])).chunk(4, 1);
      cell = sigmoid(gates[1]) * cell + sigmoid(gates[0]) * tanh(gates[2]);
      step = state = sigmoid(gates[3]) * tanh(cell);
    }
    sequence = stack(std::move(steps));
  }
  return sequence;
}

}  // namespace terpsi::tensor
