#pragma once

#include "terpsi/nn/attention.hpp"

namespace terpsi::nn {

/// `cache`, followed by `keys` and `values` of [batch, time, width]. It seldom has to copy what was there.
Memory appended(const Memory& cache, const Tensor& keys, const Tensor& values);

/// Whether attend_in_place() can read `memory` for `queries` of [batch, time, width].
bool can_fuse(const Tensor& queries, const Memory& memory);

/// attend(), for `queries` and a `result` of batch x `steps` x width.
void attend_in_place(const float* queries, long steps, const Memory& memory, const Tensor& bias,
                     float* result);

}  // namespace terpsi::nn
