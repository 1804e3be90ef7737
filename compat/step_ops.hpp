#pragma once

#include "core/nn/layers.hpp"

/// Release 0.1's own names for some of LibTorch's operations.
namespace terpsi::nn {

inline Tensor narrowed(const Tensor& tensor, Index dim, Index first, Index count) {
  return tensor.narrow(dim, first, count);
}

inline Tensor reshaped(const Tensor& tensor, at::IntArrayRef sizes) {
  return tensor.reshape(sizes);
}

inline Tensor joined(at::TensorList parts, Index dim) {
  return torch::cat(parts, dim);
}

inline Tensor scaled(const Tensor& tensor, double factor) {
  return tensor * factor;
}

inline Tensor summed(const Tensor& left, const Tensor& right, double factor = 1) {
  return left.add(right, factor);
}

}  // namespace terpsi::nn
