#include "terpsi/nn/tuned.hpp"

#include "raw.hpp"
#include "terpsi/kernels/kernels.hpp"
#include "terpsi/nn/layers.hpp"
#include "terpsi/nn/placement.hpp"

namespace terpsi::nn {
namespace {

thread_local int eager_modes = 0;

}  // namespace

void pack_weights(const Module& module) {
  for (const auto& part : module.modules(/*include_self=*/false)) {
    if (auto* layer = part->as<Linear>()) layer->pack();
  }
}

EagerMode::EagerMode() {
  ++eager_modes;
}

EagerMode::~EagerMode() {
  --eager_modes;
}

bool is_plain(const Tensor& tensor) {
  return eager_modes == 0 && c10::InferenceMode::is_enabled() && tensor.is_cpu() && tensor.numel() > 0;
}

bool is_tuned_for(const Tensor& input) {
  constexpr long kMostRows = 256;  // for more, a general matrix product is faster
  return is_plain(input) && input.scalar_type() == torch::kFloat && row_count(input) <= kMostRows;
}

Tensor linear(const Tensor& input, const Tensor& weight, const Tensor& bias) {
  const bool fits = weight.dim() == 2 && weight.is_contiguous() && weight.size(1) == input.size(-1) &&
                    bias.defined() && bias.is_contiguous() && bias.numel() == weight.size(0);
  if (!is_tuned_for(input) || !fits) return scoped_linear(input, weight, bias);
  Tensor result = blank_rows(input, weight.size(0));
  kernels::add_mapped(kernels::Affine<float>{weight.data_ptr<float>(), bias.data_ptr<float>(), weight.size(1),
                                             weight.size(0)},
                      dense(input).data_ptr<float>(), row_count(input), result.data_ptr<float>());
  return result;
}

}  // namespace terpsi::nn
