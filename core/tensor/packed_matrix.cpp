#include "core/tensor/packed_matrix.hpp"

#include "core/tensor/functions.hpp"
#include "core/tensor/kernels.hpp"

namespace terpsi::tensor {

using kernels::kPanel;

template <typename Weight>
void PackedMatrix::pack(const Weight* values) {
  has_halves_ = sizeof(Weight) < sizeof(float);
  panels_ = zeros({(outputs_ + kPanel - 1) / kPanel, inputs_, has_halves_ ? kPanel / 2 : kPanel});
  auto* panel = reinterpret_cast<Weight*>(panels_.data_ptr<float>());
  for (Index first = 0; first < outputs_; first += kPanel, panel += inputs_ * kPanel) {
    const Index count = std::min(kPanel, outputs_ - first);
    for (Index input = 0; input < inputs_; ++input) {
      for (Index output = 0; output < count; ++output)
        panel[input * kPanel + output] = values[(first + output) * inputs_ + input];
    }
  }
}

void PackedMatrix::assign(const Tensor& values) {
  if (values.sizes() != sizes()) values.misfit("a matrix of weights");
  pack(values.contiguous().data_ptr<float>());
}

bool PackedMatrix::assign(const std::uint16_t* halves) {
  const bool widens = !kernels::has_fast_halves();
  const Tensor floats = empty({widens ? outputs_ : 1, inputs_});
  for (Index output = 0; output < outputs_; ++output) {
    if (!kernels::widen(halves + output * inputs_, inputs_,
                        floats.data_ptr<float>() + (widens ? output * inputs_ : 0)))
      return false;
  }
  widens ? assign(floats) : pack(halves);
  return true;
}

Tensor PackedMatrix::map(const Tensor& input, const Tensor& bias) const {
  if (input.size(-1) != inputs_ || (bias.defined() && bias.numel() != outputs_)) input.misfit("a linear map");
  Sizes shape = input.sizes();
  shape[shape.size() - 1] = outputs_;
  Tensor result = empty(shape);
  const Tensor rows = input.contiguous();
  const auto multiply = [&]<typename Weight>(const Weight* weights) {
    constexpr Index kRowsInCache = 192;
    const Index count = shape.product(0, shape.size() - 1);
    for (Index row = 0; row < count; row += kRowsInCache) {
      for (Index first = 0; first < outputs_; first += kPanel) {
        kernels::multiply(kernels::Product<Weight>{
            std::min(kRowsInCache, count - row), inputs_, std::min(kPanel, outputs_ - first),
            rows.data_ptr<float>() + row * inputs_, inputs_, 1, weights + first * inputs_, kPanel,
            bias.defined() ? bias.data_ptr<float>() + first : nullptr,
            result.data_ptr<float>() + row * outputs_ + first, outputs_});
      }
    }
  };
  const float* weights = panels_.data_ptr<float>();
  has_halves_ ? multiply(reinterpret_cast<const std::uint16_t*>(weights)) : multiply(weights);
  return result;
}

}  // namespace terpsi::tensor
