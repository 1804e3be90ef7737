// The layers' functions on plain memory, which release 0.1 offered.
#include "core/nn/layers.hpp"

namespace terpsi::nn {
namespace {

Tensor as_rows(const float* values, Index rows, Index width) {
  return torch::from_blob(const_cast<float*>(values), {rows, width});
}

}  // namespace

void Linear::pack() {}

bool Linear::is_packed_for(const Tensor& /*input*/) const {
  return false;
}

void Linear::add_mapped(const float* input, Index rows, float* result) const {
  const torch::NoGradGuard no_gradients;
  as_rows(result, rows, outputs()).add_(mapped_by(weight_, as_rows(input, rows, inputs_), bias_));
}

void LayerNorm::normalise(const float* input, Index rows, float* result) const {
  const torch::NoGradGuard no_gradients;
  as_rows(result, rows, weight_.size(0)).copy_(forward(as_rows(input, rows, weight_.size(0))));
}

}  // namespace terpsi::nn
