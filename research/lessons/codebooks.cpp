// What codebooks do only in training.
#include "core/nn/quantizer.hpp"

namespace terpsi::nn {

void Codebook::learn(const Tensor& vectors, const Tensor& indices) {
  constexpr double kDecay = 0.99;
  constexpr double kDeadUsage = 0.08;
  const torch::NoGradGuard no_gradients;
  const Tensor flat = vectors.detach().flatten(0, -2);
  if (shown_) {
    shown_->push_back(flat);
    return;
  }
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

Tensor Codebook::take_shown() {
  const auto shown = std::exchange(shown_, std::nullopt);
  return shown && !shown->empty() ? torch::cat(*shown) : Tensor();
}

double Codebook::perplexity() const {
  const Tensor shares = (usage_ + 1e-8) / (usage_ + 1e-8).sum();
  return (-(shares * shares.log()).sum()).exp().item<double>();
}

Tensor Codebook::corrupted(const Tensor& indices, double share) const {
  const Tensor swapped = torch::rand(indices.sizes()) < share;
  const Tensor chosen = lookup(indices.masked_select(swapped));
  return indices.masked_scatter(
      swapped, nearest(chosen + 1.5 * codes_.std(at::IntArrayRef{0}) * torch::randn_like(chosen)));
}

ResidualQuantizer::Quantised ResidualQuantizer::quantise(const Tensor& vectors) const {
  Tensor residual = vectors.detach();
  Tensor commitment = torch::zeros({});
  for (const auto& book : books_) {
    residual = residual - book->lookup(book->nearest(residual));
    commitment = commitment + torch::mse_loss(vectors, vectors.detach() - residual);
  }
  return {vectors - residual, commitment / static_cast<double>(books_.size())};
}

void ResidualQuantizer::learn(const Tensor& vectors) {
  Tensor residual = vectors.detach();
  for (const auto& book : books_) {
    const Tensor indices = book->nearest(residual);
    const Tensor rest = residual - book->lookup(indices);
    book->learn(std::exchange(residual, rest), indices);
  }
}

Tensor ResidualQuantizer::corrupted(const Tensor& tokens, double share) const {
  std::vector<Tensor> levels;
  levels.reserve(books_.size());
  for (const auto& book : books_)
    levels.push_back(book->corrupted(tokens.select(-1, std::ssize(levels)).contiguous(), share));
  return torch::stack(levels, -1);
}

}  // namespace terpsi::nn
