#include "terpsi/models/tm2d/tokenizer.hpp"

#include "terpsi/motion/stage_layout.hpp"

namespace terpsi::tm2d {

using nn::Linear;
using nn::Tensor;

namespace {

Tensor activate(const Tensor& input) {
  return torch::leaky_relu(input, 0.2);
}

/// Each joint's step to the next frame, the root's travel included.
Tensor joint_steps(const Tensor& joints, const Tensor& features) {
  const Tensor travel = torch::stack(
      {features.select(2, 2), torch::zeros_like(features.select(2, 2)), features.select(2, 3)}, 2);
  return joints.diff(1, 1) + travel.slice(1, 0, -1).unsqueeze(2);
}

}  // namespace

class ResidualBlock : public nn::Block {
 public:
  explicit ResidualBlock(int width)
      : wide_(add<Linear>("wide", width, width, Linear::Options{.kernel = 3})),
        narrow_(add<Linear>("narrow", width, width, Linear::Options{.gain = 0.3})) {}

  [[nodiscard]] Tensor forward(const Tensor& input) const {
    return input + narrow_->forward(activate(wide_->forward(input)));
  }

 private:
  std::shared_ptr<Linear> wide_, narrow_;
};

/// The autoencoder of one body part.
class PartCoder : public nn::Block {
 public:
  PartCoder(int columns, const TokenizerConfig& config) {
    const auto& widths = config.widths;
    for (std::size_t step = 1; step < widths.size(); ++step) {
      down_.push_back(add<Linear>(fmt::format("down{}", step), step == 1 ? columns : widths[step - 1],
                                  widths[step], Linear::Options{.kernel = 4, .stride = 2}));
      const std::size_t from = widths.size() - step;
      up_.push_back(add<Linear>(fmt::format("up{}", step), widths[from], widths[from - 1],
                                Linear::Options{.kernel = 3}));
    }
    for (int block = 0; block < config.encoder_blocks; ++block) {
      encoder_blocks_.push_back(add<ResidualBlock>(fmt::format("encoder{}", block), widths.back()));
    }
    for (int block = 0; block < config.decoder_blocks; ++block) {
      decoder_blocks_.push_back(add<ResidualBlock>(fmt::format("decoder{}", block), widths.back()));
    }
    for (int level = 0; level < config.levels; ++level) {
      codebooks_.push_back(
          add<nn::Codebook>(fmt::format("codebook{}", level), config.codes, config.code_width));
    }
    to_code_ = add<Linear>("to_code", widths.back(), config.code_width);
    from_code_ = add<Linear>("from_code", config.code_width, widths.back(), Linear::Options{.kernel = 3});
    output_ = add<Linear>("output", widths.front(), columns, Linear::Options{.kernel = 3, .gain = 0.3});
  }

  [[nodiscard]] Tensor encode(Tensor hidden) const {
    for (const auto& layer : down_) hidden = activate(layer->forward(hidden));
    for (const auto& block : encoder_blocks_) hidden = block->forward(hidden);
    return to_code_->forward(hidden);
  }

  [[nodiscard]] Tensor decode(const Tensor& latent) const {
    Tensor hidden = from_code_->forward(latent);
    for (const auto& block : decoder_blocks_) hidden = block->forward(hidden);
    for (const auto& layer : up_)
      hidden = activate(layer->forward(torch::stack({hidden, hidden}, 2).flatten(1, 2)));
    return output_->forward(hidden);
  }

  [[nodiscard]] const std::vector<std::shared_ptr<nn::Codebook>>& codebooks() const { return codebooks_; }

 private:
  std::vector<std::shared_ptr<Linear>> down_, up_;
  std::vector<std::shared_ptr<ResidualBlock>> encoder_blocks_, decoder_blocks_;
  std::vector<std::shared_ptr<nn::Codebook>> codebooks_;
  std::shared_ptr<Linear> to_code_, from_code_, output_;
};

Tokenizer::Tokenizer(const TokenizerConfig& config)
    : config_(config),
      parts_{add<PartCoder>("lower", stage_layout::kLowerColumns, config),
             add<PartCoder>("upper", stage_layout::kColumns - stage_layout::kLowerColumns, config)},
      mean_(register_buffer("mean", torch::zeros({stage_layout::kColumns}))),
      scale_(register_buffer("scale", torch::ones({stage_layout::kColumns}))),
      axes_to_positions_(nn::to_tensor(stage_layout::axes_to_positions())) {}

const nn::Codebook& Tokenizer::codebook(int stream) const {
  return *parts_[stream % kParts]->codebooks()[stream / kParts];
}

void Tokenizer::fit_normalisation(const Tensor& features) {
  const Tensor rows = features.flatten(0, 1);
  mean_.copy_(rows.mean(0));
  // Axes share one scale, so that a joint which barely moves is not blown up into noise.
  scale_.fill_(0.3);
  const long root = stage_layout::kRootColumns;
  scale_.slice(0, 2, root).copy_((rows - mean_).square().mean(0).sqrt().slice(0, 2, root).clamp_min(0.005));
}

std::vector<Tensor> Tokenizer::normalised_parts(const Tensor& features) const {
  const Tensor normalised = (features - mean_) / scale_;
  return {normalised.slice(2, 0, stage_layout::kLowerColumns),
          normalised.slice(2, stage_layout::kLowerColumns)};
}

Tensor Tokenizer::encode(const Tensor& features) const {
  const torch::NoGradGuard no_gradients;
  auto residuals = normalised_parts(features);
  for (int part = 0; part < kParts; ++part) residuals[part] = parts_[part]->encode(residuals[part]);
  std::vector<Tensor> tokens;
  for (int stream = 0; stream < streams(); ++stream) {
    tokens.push_back(codebook(stream).nearest(residuals[stream % kParts]));
    residuals[stream % kParts] -= codebook(stream).lookup(tokens.back());
  }
  return torch::stack(tokens, 2);
}

Tensor Tokenizer::decode(const Tensor& tokens) const {
  std::vector<Tensor> outputs;
  for (int part = 0; part < kParts; ++part) {
    Tensor latent = torch::zeros({});
    for (int stream = part; stream < streams(); stream += kParts)
      latent = latent + codebook(stream).lookup(tokens.select(2, stream));
    outputs.push_back(parts_[part]->decode(latent));
  }
  return torch::cat(outputs, 2) * scale_ + mean_;
}

Tensor Tokenizer::joints_of(const Tensor& features) const {
  const long batch = features.size(0);
  const long frames = features.size(1);
  const auto axes =
      features.slice(2, stage_layout::kRootColumns).reshape({batch, frames, -1, 2, 3}).unbind(3);
  const Tensor rotations = torch::cat({axes[0], axes[1], torch::cross(axes[0], axes[1], 3)}, 3).flatten(2);
  const Tensor root = features.slice(2, 4, 5) * torch::tensor({0.0F, 1.0F, 0.0F});
  return torch::matmul(rotations, axes_to_positions_).view({batch, frames, kJointCount, 3}) +
         root.unsqueeze(2);
}

nn::Losses Tokenizer::losses(const Tensor& features) {
  const auto inputs = normalised_parts(features);
  std::vector<Tensor> outputs;
  Tensor commitment = torch::zeros({});
  for (int part = 0; part < kParts; ++part) {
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
  // The root's five columns move the whole body, so they count for more than their number.
  const Tensor feature_loss = misses.mean() + 0.2 * misses.slice(2, 0, stage_layout::kRootColumns).mean();

  const Tensor rebuilt = output * scale_ + mean_;
  const Tensor joints = joints_of(rebuilt);
  const Tensor true_joints = joints_of(features);
  const Tensor moves = joint_steps(joints, rebuilt);
  const Tensor true_moves = joint_steps(true_joints, features);
  const Tensor total = feature_loss + config_.position_weight * torch::l1_loss(joints, true_joints) +
                       config_.velocity_weight * torch::l1_loss(moves, true_moves) +
                       config_.commitment * commitment;

  const auto mean_length = [](const Tensor& vectors) {
    return vectors.detach().square().sum(-1).sqrt().mean().item<double>();
  };
  return {total,
          {{"joint_error_cm", 100 * mean_length(joints - true_joints)},
           {"speed_kept", mean_length(moves) / (mean_length(true_moves) + 1e-9)},
           {"codes_in_use", (codebook(0).perplexity() + codebook(1).perplexity()) / 2}}};
}

}  // namespace terpsi::tm2d
