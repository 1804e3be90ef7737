#include "terpsi/nn/tensor.hpp"

namespace terpsi::nn {

Tensor to_tensor(const Matrix& matrix) {
  Tensor tensor = torch::empty({matrix.rows(), matrix.cols()});
  std::copy_n(matrix.data(), matrix.size(), tensor.data_ptr<float>());
  return tensor;
}

Tensor to_tensor(const Array& array) {
  Tensor tensor = torch::empty(array.shape);
  std::ranges::copy(array.values, tensor.data_ptr<float>());
  return tensor;
}

Array to_array(const Tensor& tensor) {
  const Tensor plain = tensor.detach().to(torch::kCPU, torch::kFloat).contiguous();
  return {plain.sizes().vec(), {plain.data_ptr<float>(), plain.data_ptr<float>() + plain.numel()}};
}

NamedTensors state_of(const Module& module, const std::string& prefix) {
  NamedTensors state;
  for (const auto& group : {module.named_parameters(), module.named_buffers()}) {
    for (const auto& item : group) state[prefix + item.key()] = item.value();
  }
  return state;
}

void copy_state(const Module& source, Module& target) {
  const torch::NoGradGuard no_gradients;
  const NamedTensors values = state_of(source);
  for (const auto& [name, tensor] : state_of(target)) tensor.copy_(values.at(name));
}

void store(const NamedTensors& tensors, Archive& archive) {
  for (const auto& [name, tensor] : tensors) archive.arrays[name] = to_array(tensor);
}

void restore(const NamedTensors& tensors, const Archive& archive) {
  const torch::NoGradGuard no_gradients;
  for (const auto& [name, tensor] : tensors) {
    const Array& array = archive.array(name);
    if (array.shape != tensor.sizes().vec()) {
      throw Error("its array '{}' is {}, but the configuration needs {}", name, describe(array.shape),
                  describe(tensor.sizes().vec()));
    }
    if (!Curve::Map(array.values.data(), std::ssize(array.values)).allFinite()) {
      throw Error("the file is damaged: its array '{}' has values that are not numbers", name);
    }
    tensor.copy_(to_tensor(array));
  }
}

}  // namespace terpsi::nn
