#include "core/nn/diffusion.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace terpsi::nn TERPSI_BACK_END {

Diffusion::Diffusion(int steps) {
  double share = 1;
  for (int step = 0; step < steps; ++step) {
    share *= 1 - std::lerp(1e-4, 0.02, step / (steps - 1.0)) * 1000 / steps;
    signal_shares_.push_back(share);
  }
}

Tensor Diffusion::noised(const Tensor& clean, const Tensor& noise, const Tensor& steps) const {
  const Tensor shares = ops::tensor(signal_shares_, ops::kFloat).index_select(0, steps).view({-1, 1, 1});
  return shares.sqrt() * clean + (1 - shares).sqrt() * noise;
}

Tensor Diffusion::sample(Sizes shape, const Predictor& predict, const Sampler& sampler,
                         Random& random) const {
  const Index count = std::clamp<Index>(sampler.steps, 1, std::ssize(signal_shares_));
  const auto step_at = [&](Index left) {
    return static_cast<int>(left * std::ssize(signal_shares_) / count - 1);
  };
  Tensor noisy = sampler.noise_gain * normal_noise(shape, random);
  for (Index left = count; left > 1; --left) {
    const Tensor clean = predict(noisy, step_at(left));
    const double now = signal_share(step_at(left));
    const double next = signal_share(step_at(left - 1));
    const double fresh = sampler.eta * std::sqrt((1 - next) / (1 - now) * (1 - now / next));
    const double kept = std::sqrt(std::max(0.0, 1 - next - fresh * fresh) / (1 - now));
    noisy = std::sqrt(next) * clean + kept * (noisy - std::sqrt(now) * clean);
    if (fresh > 0) noisy = noisy.add(normal_noise(shape, random), fresh * sampler.noise_gain);
  }
  return predict(noisy, step_at(1));
}

Tensor normal_noise(Sizes shape, Random& random) {
  // Box and Muller's method, on the same numbers in the same order as LibTorch's generator takes them: a seed
  // then gives the dance that it always gave.
  constexpr Index kPairs = 8;
  std::mt19937 engine(static_cast<std::uint32_t>(random.bits()));
  Tensor noise = ops::empty(shape);
  std::vector<float> values(std::max(2 * kPairs, noise.numel()));
  const auto uniform = [&] { return static_cast<float>(engine() & 0xFFFFFF) * 0x1p-24F; };
  const auto make_normal = [&](Index first) {
    for (Index pair = first; pair < first + kPairs; ++pair) {
      const float radius = std::sqrt(-2 * std::log(1 - values[pair]));
      const float angle = 2 * std::numbers::pi_v<float> * values[pair + kPairs];
      values[pair] = radius * std::cos(angle);
      values[pair + kPairs] = radius * std::sin(angle);
    }
  };
  std::ranges::generate(values, uniform);
  const Index last = std::ssize(values) - 2 * kPairs;
  for (Index first = 0; first <= last; first += 2 * kPairs) make_normal(first);
  if (last % (2 * kPairs) != 0) {
    std::generate(values.begin() + last, values.end(), uniform);
    make_normal(last);
  }
  std::copy_n(values.begin(), noise.numel(), noise.data_ptr<float>());
  return noise;
}

}  // namespace terpsi::nn
