#include "terpsi/models/tm2d/tokenizer.hpp"

#include "part_coder.hpp"
#include "terpsi/motion/humanml_layout.hpp"
#include "terpsi/motion/joint_fit.hpp"
#include "terpsi/motion/stage_layout.hpp"

namespace terpsi::tm2d {

using nn::Tensor;

namespace {

/// Each joint's step to the next frame, the root's travel included.
Tensor joint_steps(const Tensor& joints, const Tensor& features) {
  const Tensor travel = torch::stack(
      {features.select(2, 2), torch::zeros_like(features.select(2, 2)), features.select(2, 3)}, 2);
  return joints.diff(1, 1) + travel.slice(1, 0, -1).unsqueeze(2);
}

}  // namespace

Tokenizer::Tokenizer(const TokenizerConfig& config)
    : config_(config), axes_to_positions_(nn::to_tensor(stage_layout::axes_to_positions())) {
  const long columns = is_staged() ? stage_layout::kColumns : humanml_layout::kTm2d.columns();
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
  if (is_staged()) return stage_layout::encode(motion);
  Motion longer = motion;  // the layout has a row for each step, not each pose
  longer.poses.push_back(blend(motion.poses[std::max(0L, motion.frames() - 2)], motion.poses.back(), 2));
  return humanml_layout::encode(joint_positions(longer));
}

Motion Tokenizer::motion_of(const Matrix& features, double fps) const {
  return is_staged() ? stage_layout::decode(features, fps)
                     : fit_joints(humanml_layout::decode(features), fps);
}

void Tokenizer::fit_normalisation(const Tensor& features) {
  const Tensor rows = features.flatten(0, 1);
  mean_.copy_(rows.mean(0));
  const Tensor deviations = (rows - mean_).square().mean(0).sqrt();
  if (is_staged()) {
    // Axes share one scale, so that a joint which barely moves is not blown up into noise.
    scale_.fill_(0.3);
    scale_.slice(0, 2, stage_layout::kRootColumns)
        .copy_(deviations.slice(0, 2, stage_layout::kRootColumns).clamp_min(0.005));
    return;
  }
  // One scale for each kind of column; those of the root and the contacts count five times.
  const long joints = humanml_layout::kTm2d.joints;
  long first = 0;
  for (const long count :
       {1L, 2L, 1L, 3 * (joints - 1), 6 * (joints - 1), 3 * joints, humanml_layout::kContactColumns}) {
    const double emphasis = count <= humanml_layout::kContactColumns ? 5 : 1;
    scale_.narrow(0, first, count)
        .fill_(deviations.narrow(0, first, count).mean().clamp_min(1e-4) / emphasis);
    first += count;
  }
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
