#include "research/training/pooling.hpp"

namespace terpsi {

Pooling::Pooling(const nn::Module& module, const Team& team) : team_(team), parameters_(module.parameters()) {
  for (const auto& part : module.modules(/*include_self=*/false)) {
    auto* codebook = part->as<nn::Codebook>();
    if (codebook == nullptr) continue;
    codebook->put_off_learning();
    codebooks_.push_back(codebook);
  }
}

void Pooling::finish(std::uint64_t seed) {
  const torch::NoGradGuard no_gradients;
  std::vector<std::pair<nn::Codebook*, nn::Tensor>> lessons;
  for (nn::Codebook* codebook : codebooks_) {
    const nn::Tensor shown = codebook->take_shown();
    if (shown.defined()) lessons.emplace_back(codebook, team_.gather(shown).flatten(0, 1));
  }
  if (team_.size() > 1) sum_gradients();
  torch::manual_seed(seed);  // for the codes that are revived
  for (const auto& [codebook, vectors] : lessons) codebook->learn(vectors, codebook->nearest(vectors));
}

void Pooling::sum_gradients() {
  // A parameter that no batch used must keep no gradient, or the optimiser would still move it.
  std::vector<nn::Tensor> parts;
  std::vector<float> is_used;
  for (const nn::Tensor& parameter : parameters_) {
    is_used.push_back(parameter.grad().defined() ? 1 : 0);
    parts.push_back((parameter.grad().defined() ? parameter.grad() : torch::zeros_like(parameter)).flatten());
  }
  parts.push_back(torch::tensor(is_used));
  const nn::Tensor sums = team_.sum(torch::cat(parts));
  const auto uses = nn::to_array(sums.slice(0, -std::ssize(is_used))).values;
  Index first = 0;
  for (std::size_t index = 0; index < parameters_.size(); ++index) {
    const nn::Tensor& parameter = parameters_[index];
    // A copy, since MKL rounds by a matrix's alignment, and a lone process has its gradients aligned.
    if (uses[index] > 0)
      parameter.mutable_grad() = sums.narrow(0, first, parameter.numel()).view_as(parameter).clone();
    first += parameter.numel();
  }
}

void take_leaders_state(const nn::Module& module, const Team& team) {
  if (team.size() == 1) return;
  const torch::NoGradGuard no_gradients;
  for (const auto& [name, tensor] : nn::state_of(module))
    tensor.copy_(team.sum(team.leads() ? tensor.clone() : torch::zeros_like(tensor)));
}

}  // namespace terpsi
