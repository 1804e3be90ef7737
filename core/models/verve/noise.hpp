#pragma once

#include <cmath>
#include <numbers>

#include "core/base/random.hpp"
#include "core/nn/tensor.hpp"

namespace terpsi::verve TERPSI_BACK_END {

/// [rows, columns]. It comes from `random`.
inline nn::Tensor normal_noise(Index rows, Index columns, double deviation, Random& random) {
  nn::Tensor noise = ops::empty({rows, columns});
  for (float& value : std::span(noise.data_ptr<float>(), noise.numel())) {
    const double radius = std::sqrt(-2 * std::log(1 - random.uniform()));
    value = static_cast<float>(deviation * radius * std::cos(2 * std::numbers::pi * random.uniform()));
  }
  return noise;
}

}  // namespace terpsi::verve
