#include "core/base/parallel.hpp"
#include "core/nn/back_end.hpp"

namespace terpsi::nn::inline light {

Tensor training_noise(Sizes sizes) {
  return tensor::zeros(sizes);
}

Tensor training_shares(Sizes sizes) {
  return tensor::zeros(sizes);
}

WeightMatrix register_matrix(Module& owner, const std::string& name, Index outputs, Index inputs,
                             double /*deviation*/) {
  return owner.register_matrix(name, outputs, inputs);
}

Tensor mapped_by(const WeightMatrix& matrix, const Tensor& input, const Tensor& bias) {
  return matrix->map(input, bias);
}

Tensor linear(const Tensor& input, const Tensor& weight, const Tensor& bias) {
  return tensor::linear(input, weight, bias);
}

Tensor attend(const Tensor& queries, const Tensor& keys, const Tensor& values, const Tensor& bias) {
  return tensor::attention(queries, keys, values, bias);
}

Tensor appended(const Tensor& steps, const Tensor& later) {
  return steps.appended(later, 2);
}

Tensor across_batch(Index batch, const std::function<Tensor(Index, Index)>& work) {
  if (batch < 2) return work(0, batch);
  std::vector<Tensor> halves(2);
  in_halves(batch, [&](Index first, Index end) { halves[first > 0 ? 1 : 0] = work(first, end - first); });
  return tensor::cat(halves);
}

std::shared_ptr<void> frozen(const Module& /*module*/) {
  return nullptr;
}

}  // namespace terpsi::nn::inline light
