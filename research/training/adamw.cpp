#include "research/training/adamw.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {

namespace {

bool is_layer_matrix(const std::string& name, const nn::Tensor& parameter) {
  constexpr Index kNarrowest = 32;
  return name.ends_with("weight") && parameter.dim() == 2 &&
         std::ranges::min(parameter.sizes()) >= kNarrowest;
}

/// `matrix` with all its singular values brought near 1, by Newton-Schulz steps (Jordan et al., 2024).
nn::Tensor orthogonalised(const nn::Tensor& matrix) {
  if (matrix.size(0) > matrix.size(1)) return orthogonalised(matrix.t().contiguous()).t();
  nn::Tensor result = matrix / (matrix.flatten().dot(matrix.flatten()).sqrt() + 1e-12);
  for (int step = 0; step < 4; ++step) {
    const nn::Tensor gram = result.mm(result.t());
    result = torch::addmm(result, torch::addmm(gram, gram, gram, -4.775, 2.0315), result, 3.4445);
  }
  return result;
}

}  // namespace

AdamW::AdamW(const nn::Module& module, const nn::Stage& stage)
    : schedule_(stage.schedule), momentum_(stage.momentum) {
  for (const auto& item : module.named_parameters()) {
    slots_.push_back({item.key(), item.value(), torch::zeros_like(item.value())});
    if (!stage.orthogonal || !is_layer_matrix(item.key(), item.value()))
      slots_.back().variance = torch::zeros_like(item.value());
  }
}

void AdamW::step(int step) {
  constexpr double kVarianceDecay = 0.99;
  const torch::NoGradGuard no_gradients;
  double squared_norm = 0;
  for (const Slot& slot : slots_) {
    if (!slot.parameter.grad().defined()) continue;  // as for the text encoder, in a batch with no text
    const nn::Tensor gradient = slot.parameter.grad().flatten();
    squared_norm += gradient.dot(gradient).item<double>();
  }
  if (!std::isfinite(squared_norm))
    throw Error("training diverged at step {}; try a lower learning rate", step);
  const double clip = 1 / std::max(1.0, std::sqrt(squared_norm));
  const double rate = schedule_.learning_rate * std::min({(step + 1.0) / (schedule_.warmup + 1), 1.0,
                                                          2.0 * (schedule_.steps - step) / schedule_.steps});
  const double size =
      rate * std::sqrt(1 - std::pow(kVarianceDecay, step + 1)) / (1 - std::pow(momentum_, step + 1));
  for (Slot& slot : slots_) {
    const nn::Tensor& gradient = slot.parameter.grad();
    if (!gradient.defined()) continue;
    slot.mean.mul_(momentum_).add_(gradient, clip * (1 - momentum_));
    if (slot.parameter.dim() > 1) slot.parameter.mul_(1 - rate * schedule_.weight_decay);
    if (slot.variance.defined()) {
      slot.variance.mul_(kVarianceDecay).addcmul_(gradient, gradient, clip * clip * (1 - kVarianceDecay));
      slot.parameter.addcdiv_(slot.mean, slot.variance.sqrt().add_(1e-9), -size);
    } else {
      const nn::Tensor ahead = slot.mean.add(gradient, clip * (1 - momentum_) / momentum_);
      slot.parameter.add_(orthogonalised(ahead), -0.2 * rate * std::sqrt(std::ranges::max(ahead.sizes())));
    }
    slot.parameter.mutable_grad().reset();
  }
}

nn::NamedTensors AdamW::state() const {
  nn::NamedTensors tensors;
  for (const Slot& slot : slots_) {
    tensors["adam/mean/" + slot.name] = slot.mean;
    if (slot.variance.defined()) tensors["adam/variance/" + slot.name] = slot.variance;
  }
  return tensors;
}

}  // namespace terpsi
