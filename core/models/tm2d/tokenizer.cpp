#include "core/models/tm2d/tokenizer.hpp"

#include "core/models/tm2d/part_coder.hpp"
#include "core/motion/layouts/stage_layout.hpp"

namespace terpsi::tm2d TERPSI_BACK_END {

using nn::Tensor;

Tokenizer::Tokenizer(const TokenizerConfig& config) : config_(config), layout_(config.layout) {
  const Index columns = layout_.columns();
  if (is_staged()) {
    parts_.push_back(add<PartCoder>("lower", stage_layout::kLowerColumns, config));
    parts_.push_back(add<PartCoder>("upper", columns - stage_layout::kLowerColumns, config));
  } else {
    parts_.push_back(add<PartCoder>("body", columns, config));
  }
  mean_ = register_buffer("mean", ops::zeros({columns}));
  scale_ = register_buffer("scale", ops::ones({columns}));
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

std::vector<Tensor> Tokenizer::normalised_parts(const Tensor& features) const {
  const Tensor normalised = (features - mean_) / scale_;
  if (!is_staged()) return {normalised};
  return {normalised.slice(2, 0, stage_layout::kLowerColumns),
          normalised.slice(2, stage_layout::kLowerColumns)};
}

Tensor Tokenizer::encode(const Tensor& features) const {
  const ops::NoGradGuard no_gradients;
  auto residuals = normalised_parts(features);
  for (int part = 0; part < parts(); ++part) residuals[part] = parts_[part]->encode(residuals[part]);
  std::vector<Tensor> tokens;
  for (int stream = 0; stream < streams(); ++stream) {
    tokens.push_back(codebook(stream).nearest(residuals[stream % parts()]));
    residuals[stream % parts()] -= codebook(stream).lookup(tokens.back());
  }
  return ops::stack(tokens, 2);
}

Tensor Tokenizer::decode(const Tensor& tokens) const {
  std::vector<Tensor> outputs;
  for (int part = 0; part < parts(); ++part) {
    Tensor latent = ops::zeros({});
    for (int stream = part; stream < streams(); stream += parts())
      latent = latent + codebook(stream).lookup(tokens.select(2, stream));
    outputs.push_back(parts_[part]->decode(latent));
  }
  return ops::cat(outputs, 2) * scale_ + mean_;
}

}  // namespace terpsi::tm2d
