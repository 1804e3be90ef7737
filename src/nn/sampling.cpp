#include "terpsi/nn/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace terpsi::nn {

int sample_top_k(std::span<const float> logits, int top_k, double temperature, Random& random) {
  std::vector<int> order(logits.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<double> weights(std::clamp<long>(top_k, 1, std::ssize(order)));
  std::ranges::partial_sort(order, order.begin() + std::ssize(weights), std::greater(),
                            [&](int index) { return logits[index]; });
  for (std::size_t rank = 0; rank < weights.size(); ++rank) {
    weights[rank] = std::exp((logits[order[rank]] - logits[order[0]]) / temperature);
  }
  return order[random.weighted(weights)];
}

void RecentTokens::add(int token) {
  constexpr float kFade = 0.995F;
  for (float& trace : traces_) trace *= kFade;
  traces_[token] = 1;
}

void RecentTokens::discourage(std::span<float> logits, double penalty) const {
  for (std::size_t token = 0; token < logits.size(); ++token)
    logits[token] -= static_cast<float>(penalty) * traces_[token];
}

}  // namespace terpsi::nn
