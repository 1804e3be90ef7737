#include "terpsi/nn/quantizer.hpp"

namespace terpsi::nn {

Codebook::Codebook(int size, int width)
    : codes_(register_buffer("codes", torch::randn({size, width}))),
      usage_(register_buffer("usage", torch::zeros({size}))) {}

Tensor Codebook::nearest(const Tensor& vectors) const {
  return torch::linear(vectors.detach(), codes_, -codes_.square().sum(1) / 2).argmax(-1);
}

void Codebook::learn(const Tensor& vectors, const Tensor& indices) {
  constexpr double kDecay = 0.99;
  constexpr double kDeadUsage = 0.08;
  const torch::NoGradGuard no_gradients;
  const Tensor flat = vectors.detach().flatten(0, -2);
  const Tensor chosen = indices.flatten();
  const Tensor misses = (flat - lookup(chosen)).square().sum(1);
  const double weight =
      (1 - kDecay) * static_cast<double>(codes_.size(0)) / static_cast<double>(flat.size(0));
  const Tensor sums = (kDecay * usage_.unsqueeze(1) * codes_).index_add_(0, chosen, weight * flat);
  usage_.mul_(kDecay).index_add_(0, chosen, torch::full_like(misses, weight));
  codes_.copy_(sums / usage_.clamp_min(1e-8).unsqueeze(1));

  const Tensor dead = (usage_ < kDeadUsage).nonzero().flatten();
  if (dead.numel() == 0) return;
  const Tensor donors =
      torch::multinomial(misses.nan_to_num(0, 0, 0) + 1e-8, dead.numel(), /*replacement=*/true);
  const Tensor fresh = flat.index_select(0, donors);
  codes_.index_copy_(0, dead, fresh + 0.01 * torch::randn_like(fresh));
  usage_.index_fill_(0, dead, 3 * kDeadUsage);
}

double Codebook::perplexity() const {
  const Tensor shares = (usage_ + 1e-8) / (usage_ + 1e-8).sum();
  return (-(shares * shares.log()).sum()).exp().item<double>();
}

}  // namespace terpsi::nn
