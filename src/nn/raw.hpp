#pragma once

#include <vector>

#include "terpsi/nn/tensor.hpp"

/// Plain memory for the tuned path.
namespace terpsi::nn {

inline long row_count(const Tensor& tensor) {
  return tensor.numel() / tensor.size(-1);
}

/// A contiguous tensor of zeros with the rows of `input`, made without LibTorch's dispatcher.
Tensor blank_rows(const Tensor& input, long width);
/// A contiguous copy, made likewise.
Tensor copy_of(const Tensor& input);

/// `count` zeros in a buffer that is used again and again, and so seldom grows.
inline float* zeroed(std::vector<float>& buffer, long count) {
  buffer.assign(count, 0);
  return buffer.data();
}

}  // namespace terpsi::nn
