#include "terpsi/nn/diffusion.hpp"

#include <ATen/CPUGeneratorImpl.h>

#include <algorithm>
#include <cmath>

namespace terpsi::nn {

Diffusion::Diffusion(int steps) {
  double share = 1;
  for (int step = 0; step < steps; ++step) {
    share *= 1 - std::lerp(1e-4, 0.02, step / (steps - 1.0)) * 1000 / steps;
    signal_shares_.push_back(share);
  }
}

Tensor Diffusion::noised(const Tensor& clean, const Tensor& noise, const Tensor& steps) const {
  const Tensor shares = torch::tensor(signal_shares_, torch::kFloat).index_select(0, steps).view({-1, 1, 1});
  return shares.sqrt() * clean + (1 - shares).sqrt() * noise;
}

Tensor Diffusion::sample(at::IntArrayRef shape, const Predictor& predict, const Sampler& sampler,
                         Random& random) const {
  const long count = std::clamp<long>(sampler.steps, 1, std::ssize(signal_shares_));
  const auto step_at = [&](long left) {
    return static_cast<int>(left * std::ssize(signal_shares_) / count - 1);
  };
  Tensor noisy = sampler.noise_gain * normal_noise(shape, random);
  for (long left = count; left > 1; --left) {
    const Tensor clean = predict(noisy, step_at(left));
    const double now = signal_share(step_at(left));
    const double next = signal_share(step_at(left - 1));
    const double fresh = sampler.eta * std::sqrt((1 - next) / (1 - now) * (1 - now / next));
    const double kept = std::sqrt(std::max(0.0, 1 - next - fresh * fresh) / (1 - now));
    noisy = std::sqrt(next) * clean + kept * (noisy - std::sqrt(now) * clean);
    if (fresh > 0) noisy.add_(normal_noise(shape, random), fresh * sampler.noise_gain);
  }
  return predict(noisy, step_at(1));
}

Tensor normal_noise(at::IntArrayRef shape, Random& random) {
  return torch::randn(shape, at::detail::createCPUGenerator(random.bits()));
}

}  // namespace terpsi::nn
