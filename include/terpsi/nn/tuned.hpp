#pragma once

#include "terpsi/nn/tensor.hpp"

/// For few rows with no gradients, as in decoding tokens, LibTorch spends its time on bookkeeping and on
/// reading 32-bit weights. The shared layers then take a tuned path: whole blocks in terpsi::kernels, on
/// 16-bit weights.
namespace terpsi::nn {

/// Gives each Linear in `module` a 16-bit copy of its weights, which must not change afterwards. Model files
/// store 16 bits, so for theirs the copy is exact.
void pack_weights(const Module& module);

/// While it lives, this thread keeps to LibTorch's own operations.
class EagerMode {
 public:
  EagerMode();
  ~EagerMode();
  EagerMode(const EagerMode&) = delete;
  EagerMode& operator=(const EagerMode&) = delete;
};

/// Whether the tuned path takes `input`, which is [..., width].
bool is_tuned_for(const Tensor& input);

/// torch::linear(), for weights that belong to no Linear.
Tensor linear(const Tensor& input, const Tensor& weight, const Tensor& bias);

}  // namespace terpsi::nn
