#pragma once

#include <optional>

#include "core/nn/device.hpp"
#include "core/nn/tensor.hpp"

namespace terpsi::nn {

/// A Device that has been found to work.
struct Placement {
  /// Throws if this LibTorch or this machine lacks what is `wanted`.
  explicit Placement(const Device& wanted);

  torch::Device device = torch::kCPU;
  bool is_mixed = false;
};

/// While it lasts, this thread can run a module that has been moved to the placement's device.
///
/// A model names no device. It makes its inputs, masks and indices on the host, and any operation that joins
/// such a tensor with one on the device sends it over first. Only code that reads raw memory has to fetch
/// its tensor with cpu().
class PlacementScope {
 public:
  explicit PlacementScope(const Placement& placement);
  ~PlacementScope();
  PlacementScope(const PlacementScope&) = delete;
  PlacementScope& operator=(const PlacementScope&) = delete;

 private:
  bool was_mixed_;
  std::optional<c10::impl::IncludeDispatchKeyGuard> sending_;
};

/// torch::linear() and torch::matmul() at the precision of this thread's scope. The result has 32 bits.
Tensor scoped_linear(const Tensor& input, const Tensor& weight, const Tensor& bias);
Tensor scoped_matmul(const Tensor& left, const Tensor& right);

}  // namespace terpsi::nn
