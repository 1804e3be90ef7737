#pragma once

#include "core/tensor/tensor.hpp"

namespace terpsi::tensor {

/// The weights of a linear map, in the order in which the kernels read them. Model files store IEEE halves,
/// and these stay halves where the processor widens them fast: nothing is lost, and half as much is read.
class PackedMatrix {
 public:
  /// It has no values until it is given them.
  PackedMatrix(Index outputs, Index inputs) : outputs_(outputs), inputs_(inputs) {}

  [[nodiscard]] Sizes sizes() const { return {outputs_, inputs_}; }

  /// `values` is [outputs, inputs].
  void assign(const Tensor& values);
  /// The same as halves. Returns whether all are finite.
  [[nodiscard]] bool assign(const std::uint16_t* halves);

  /// [..., inputs] to [..., outputs]. `bias` may be undefined.
  [[nodiscard]] Tensor map(const Tensor& input, const Tensor& bias) const;

 private:
  template <typename Weight>
  void pack(const Weight* values);

  Index outputs_, inputs_;
  Tensor panels_;  // panels x inputs x kernels::kPanel outputs; two halves take the place of a float
  bool has_halves_ = false;
};

}  // namespace terpsi::tensor
