#include "research/libtorch/state.hpp"

namespace terpsi::nn {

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
    require_shape(name, array.shape, tensor.sizes().vec());
    require_finite_array(name, Curve::Map(array.values.data(), std::ssize(array.values)).allFinite());
    tensor.copy_(to_tensor(array));
  }
}

}  // namespace terpsi::nn
