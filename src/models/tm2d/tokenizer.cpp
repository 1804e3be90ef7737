#include "terpsi/models/tm2d/tokenizer.hpp"

#include "part_coder.hpp"
#include "terpsi/motion/stage_layout.hpp"

namespace terpsi::tm2d {

using nn::Tensor;

Tokenizer::Tokenizer(const TokenizerConfig& config) : config_(config), layout_(config.layout) {
  const long columns = layout_.columns();
  if (is_staged()) {
    parts_.push_back(add<PartCoder>("lower", stage_layout::kLowerColumns, config));
    parts_.push_back(add<PartCoder>("upper", columns - stage_layout::kLowerColumns, config));
  } else {
    parts_.push_back(add<PartCoder>("body", columns, config));
  }
  mean_ = register_buffer("mean", torch::zeros({columns}));
  scale_ = register_buffer("scale", torch::ones({columns}));
}

const nn::Codebook& Tokenizer::codebook(int stream) const {
  return *parts_[stream % parts()]->codebooks()[stream / parts()];
}

Matrix Tokenizer::features_of(const Motion& motion) const {
  return layout_.features_of(motion);
}

Motion Tokenizer::motion_of(const Matrix& features, double fps) const {
  return layout_.motion_of(features, fps);
}

void Tokenizer::fit_normalisation(const Tensor& features) {
  const auto [mean, scale] = layout_.normalisation_of(features);
  mean_.copy_(mean);
  scale_.copy_(scale);
}

std::vector<Tensor> Tokenizer::normalised_parts(const Tensor& features) const {
  const Tensor normalised = (features - mean_) / scale_;
  if (!is_staged()) return {normalised};
  return {normalised.slice(2, 0, stage_layout::kLowerColumns),
          normalised.slice(2, stage_layout::kLowerColumns)};
}

Tensor Tokenizer::encode(const Tensor& features) const {
  const torch::NoGradGuard no_gradients;
  auto residuals = normalised_parts(features);
  for (int part = 0; part < parts(); ++part) residuals[part] = parts_[part]->encode(residuals[part]);
  std::vector<Tensor> tokens;
  for (int stream = 0; stream < streams(); ++stream) {
    tokens.push_back(codebook(stream).nearest(residuals[stream % parts()]));
    residuals[stream % parts()] -= codebook(stream).lookup(tokens.back());
  }
  return torch::stack(tokens, 2);
}

Tensor Tokenizer::decode(const Tensor& tokens) const {
  std::vector<Tensor> outputs;
  for (int part = 0; part < parts(); ++part) {
    Tensor latent = torch::zeros({});
    for (int stream = part; stream < streams(); stream += parts())
      latent = latent + codebook(stream).lookup(tokens.select(2, stream));
    outputs.push_back(parts_[part]->decode(latent));
  }
  return torch::cat(outputs, 2) * scale_ + mean_;
}

nn::Losses Tokenizer::losses(const Tensor& features) {
  const auto inputs = normalised_parts(features);
  std::vector<Tensor> outputs;
  Tensor commitment = torch::zeros({});
  for (int part = 0; part < parts(); ++part) {
    const Tensor latent = parts_[part]->encode(inputs[part]);
    Tensor residual = latent.detach();
    for (const auto& book : parts_[part]->codebooks()) {
      const Tensor indices = book->nearest(residual);
      const Tensor rest = residual - book->lookup(indices);
      if (is_training()) book->learn(residual, indices);
      residual = rest;
      commitment = commitment + torch::mse_loss(latent, latent.detach() - residual);
    }
    outputs.push_back(parts_[part]->decode(latent - residual));  // the straight-through estimator
  }
  const Tensor output = torch::cat(outputs, 2);
  const Tensor misses = (output - torch::cat(inputs, 2)).abs();
  if (!is_staged()) {
    return {misses.mean() + config_.commitment * commitment,
            {{"feature_error", misses.mean().item<double>()}, {"codes_in_use", codebook(0).perplexity()}}};
  }
  nn::Losses result = layout_.staged_losses(misses, output * scale_ + mean_, features,
                                            config_.position_weight, config_.velocity_weight);
  result.total = result.total + config_.commitment * commitment;
  result.figures["codes_in_use"] = (codebook(0).perplexity() + codebook(1).perplexity()) / 2;
  return result;
}

}  // namespace terpsi::tm2d
