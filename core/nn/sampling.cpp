#include "core/nn/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace terpsi::nn {

int sample_top_k(std::span<const float> logits, int top_k, double temperature, Random& random) {
  thread_local std::vector<std::pair<float, int>> ranked;
  thread_local std::vector<double> weights;
  ranked.clear();
  // A NaN would break the ordering.
  for (const float logit : logits)
    ranked.emplace_back(std::isnan(logit) ? INFINITY : -logit, static_cast<int>(ranked.size()));
  const auto end = ranked.begin() + std::clamp<Index>(top_k, 1, std::ssize(ranked));
  std::nth_element(ranked.begin(), end - 1, ranked.end());
  std::sort(ranked.begin(), end);
  weights.clear();
  for (auto entry = ranked.begin(); entry != end; ++entry)
    weights.push_back(std::exp((ranked[0].first - entry->first) / temperature));
  return ranked[random.weighted(weights)].second;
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
