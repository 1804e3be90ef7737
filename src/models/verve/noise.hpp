#pragma once

#include <cmath>
#include <numbers>

#include "terpsi/base/random.hpp"
#include "terpsi/nn/tensor.hpp"

namespace terpsi::verve {

/// [rows, columns]. It comes from `random`, since threads share LibTorch's own generator.
inline nn::Tensor normal_noise(long rows, long columns, double deviation, Random& random) {
  nn::Tensor noise = torch::empty({rows, columns});
  for (float& value : std::span(noise.data_ptr<float>(), noise.numel())) {
    const double radius = std::sqrt(-2 * std::log(1 - random.uniform()));
    value = static_cast<float>(deviation * radius * std::cos(2 * std::numbers::pi * random.uniform()));
  }
  return noise;
}

}  // namespace terpsi::verve
