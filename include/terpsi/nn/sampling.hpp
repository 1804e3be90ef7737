#pragma once

#include <span>

#include "terpsi/base/random.hpp"

namespace terpsi::nn {

/// Draws one of the `top_k` largest `logits`, with probability in proportion to exp(logit / temperature).
int sample_top_k(std::span<const float> logits, int top_k, double temperature, Random& random);

}  // namespace terpsi::nn
