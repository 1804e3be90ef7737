#pragma once

#include <memory_resource>
#include <vector>

#include "terpsi/nn/tensor.hpp"

/// Plain memory for the tuned path.
namespace terpsi::nn {

inline long row_count(const Tensor& tensor) {
  return tensor.numel() / tensor.size(-1);
}

/// Whether this thread is on the tuned path, and may read `tensor` as plain memory. What follows needs that.
bool is_plain(const Tensor& tensor);

/// Keeps what is given back to it, for the next step.
std::pmr::memory_resource& pool();

at::DimVector dense_strides(at::IntArrayRef sizes);

/// A contiguous tensor with any values, made from a pool and without LibTorch's dispatcher.
Tensor pooled(at::IntArrayRef sizes, caffe2::TypeMeta type);
/// `offset` counts from the first value of `base`.
Tensor pooled_view(const Tensor& base, at::IntArrayRef sizes, at::IntArrayRef strides, long offset);
/// Pooled zeros, with the rows of `input`.
Tensor blank_rows(const Tensor& input, long width);
/// They have the same sizes and type, and any strides.
void copy_into(const Tensor& target, const Tensor& source);
/// A pooled, contiguous copy.
Tensor copy_of(const Tensor& input);

inline Tensor dense(const Tensor& input) {
  return input.is_contiguous() ? input : copy_of(input);
}

/// `count` zeros in a buffer that is used again and again, and so seldom grows.
inline float* zeroed(std::vector<float>& buffer, long count) {
  buffer.assign(count, 0);
  return buffer.data();
}

}  // namespace terpsi::nn
