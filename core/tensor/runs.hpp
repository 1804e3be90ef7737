#pragma once

#include "core/tensor/functions.hpp"

/// How the operations walk over strided values.
namespace terpsi::tensor {

/// Calls `visit(offsets, steps, count)` for each of the longest runs of values that are evenly spaced in all
/// of some tensors of the same `sizes`. Offsets and steps count values, and there is one for each tensor.
template <std::size_t Count, typename Visit>
void for_each_run(const Sizes& sizes, const std::array<const Sizes*, Count>& strides, const Visit& visit) {
  using Places = std::array<Index, Count>;
  if (sizes.product() == 0) return;
  // From the innermost, with those that follow on from each other joined.
  std::array<Index, Sizes::kMostDimensions> counts{1};
  std::array<Places, Sizes::kMostDimensions> steps{};
  Index loops = 0;
  for (Index dimension = sizes.size() - 1; dimension >= 0; --dimension) {
    if (sizes[dimension] == 1) continue;
    bool follows = loops > 0;
    for (std::size_t own = 0; follows && own < Count; ++own)
      follows = (*strides[own])[dimension] == steps[loops - 1][own] * counts[loops - 1];
    if (follows) {
      counts[loops - 1] *= sizes[dimension];
      continue;
    }
    for (std::size_t own = 0; own < Count; ++own) steps[loops][own] = (*strides[own])[dimension];
    counts[loops++] = sizes[dimension];
  }
  Places offsets{};
  std::array<Index, Sizes::kMostDimensions> done{};
  for (Index loop = 0; loop < std::max<Index>(loops, 1);) {
    visit(offsets, steps[0], counts[0]);
    for (loop = 1; loop < loops; ++loop) {
      const bool wraps = ++done[loop] == counts[loop];
      for (std::size_t own = 0; own < Count; ++own)
        offsets[own] += steps[loop][own] * (wraps ? 1 - counts[loop] : 1);
      if (!wraps) break;
      done[loop] = 0;
    }
  }
}

/// Calls `work` with a zero of the C++ type that holds `type`.
template <typename Work>
auto with_value_type(Type type, const Work& work) {
  return type == kLong ? work(std::int64_t{}) : work(float{});
}

/// The sizes that both broadcast to. It leaves checking that they do to Tensor::expand().
Sizes broadcast(const Sizes& one, const Sizes& other);

}  // namespace terpsi::tensor
