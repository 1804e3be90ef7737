#pragma once

#include <span>
#include <vector>

#include "core/base/random.hpp"

namespace terpsi::nn {

/// Draws one of the `top_k` largest `logits`, with probability in proportion to exp(logit / temperature).
int sample_top_k(std::span<const float> logits, int top_k, double temperature, Random& random);

/// Remembers which tokens came lately, so that sampling can be steered away from them.
class RecentTokens {
 public:
  explicit RecentTokens(Index vocabulary) : traces_(vocabulary) {}

  /// Every trace fades a little with each token.
  void add(int token);
  /// Lowers the logit of a token that has just come by `penalty`, and those of older ones by less.
  void discourage(std::span<float> logits, double penalty) const;

 private:
  std::vector<float> traces_;
};

}  // namespace terpsi::nn
