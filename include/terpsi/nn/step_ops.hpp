#pragma once

#include "terpsi/nn/tensor.hpp"

/// The small operations between the blocks of a decoding step. Each gives what LibTorch's own does, gradients
/// included. On the tuned path the result comes from a pool, so that a step never calls the heap.
namespace terpsi::nn {

/// `count` places along `dim`, from `first`: a view.
Tensor narrowed(const Tensor& tensor, long dim, long first, long count);
/// The same values with other `sizes`, none of which is -1. It is a view if `tensor` is contiguous.
Tensor reshaped(const Tensor& tensor, at::IntArrayRef sizes);
/// torch::cat().
Tensor joined(at::TensorList parts, long dim);

Tensor scaled(const Tensor& tensor, double factor);
/// `left` + `factor` x `right`, of floats.
Tensor summed(const Tensor& left, const Tensor& right, double factor = 1);

/// [rows, height, width]: each row of `table` at the `places`, which are [height, width].
Tensor looked_up(const Tensor& table, const Tensor& places);
/// [..., width]: the sum over levels of the embeddings of `tokens`, [..., levels]. `table` has the levels'
/// rows one after the other.
Tensor embedding_sum(const Tensor& table, const Tensor& tokens);

}  // namespace terpsi::nn
