#include "core/nn/attention.hpp"
#include "research/libtorch/placement.hpp"

namespace terpsi::nn {

Tensor training_noise(Sizes sizes) {
  return torch::randn(sizes);
}

Tensor training_shares(Sizes sizes) {
  return torch::rand(sizes);
}

WeightMatrix register_matrix(Module& owner, const std::string& name, Index outputs, Index inputs,
                             double deviation) {
  return owner.register_parameter(name, torch::randn({outputs, inputs}) * deviation);
}

Tensor mapped_by(const WeightMatrix& matrix, const Tensor& input, const Tensor& bias) {
  return scoped_linear(input, matrix, bias);
}

Tensor linear(const Tensor& input, const Tensor& weight, const Tensor& bias) {
  return scoped_linear(input, weight, bias);
}

Tensor attend(const Tensor& queries, const Tensor& keys, const Tensor& values, const Tensor& bias) {
  const Tensor scores = scoped_matmul(queries / std::sqrt(queries.size(3)), keys.transpose(2, 3));
  return merge_heads(scoped_matmul(torch::softmax(bias.defined() ? scores + bias : scores, -1), values));
}

Tensor appended(const Tensor& steps, const Tensor& later) {
  return torch::cat({steps, later}, 2);
}

Tensor across_batch(Index batch, const std::function<Tensor(Index, Index)>& work) {
  return work(0, batch);
}

std::shared_ptr<void> frozen(const Module& module) {
  const auto parameters = torch::GradMode::is_enabled() ? module.parameters() : std::vector<Tensor>();
  const auto let_learn = [parameters](bool learns) {
    for (const Tensor& parameter : parameters) parameter.set_requires_grad(learns);
  };
  let_learn(false);
  return {nullptr, [let_learn](void* /*nothing*/) { let_learn(true); }};
}

}  // namespace terpsi::nn
