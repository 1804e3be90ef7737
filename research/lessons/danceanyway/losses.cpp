#include "research/lessons/danceanyway/losses.hpp"

namespace terpsi::danceanyway {

using nn::Tensor;

namespace {

Tensor smooth_l1(const Tensor& made, const Tensor& truth, double knee) {
  return torch::smooth_l1_loss(made, truth, at::Reduction::Mean, knee);
}

/// [batch, rows, 2].
Tensor knee_angles(const Tensor& poses) {
  const Tensor bones = poses.unflatten(2, {-1, 3});
  const Tensor thighs = bones.narrow(2, kLeftKnee - 1, 2);
  const Tensor shins = bones.narrow(2, kLeftAnkle - 1, 2);
  // Not the arc cosine, whose slope is infinite for a straight leg.
  return torch::atan2((torch::cross(thighs, shins, 3).square().sum(3) + 1e-10).sqrt(),
                      (thighs * shins).sum(3));
}

/// [batch, segments, length x columns], each of unit length.
Tensor unit_segments(const Tensor& segments) {
  const Tensor flat = segments.flatten(2);
  return flat * (flat.square().sum(2, /*keepdim=*/true) + 1e-12).rsqrt();
}

}  // namespace

Tensor squared_motion_loss(const Tensor& made, const Tensor& truth) {
  return torch::mse_loss(made, truth) + torch::mse_loss(made.diff(1, 1), truth.diff(1, 1));
}

Tensor smooth_motion_loss(const Tensor& made, const Tensor& truth, double knee, double velocity_weight) {
  return smooth_l1(made, truth, knee) + velocity_weight * smooth_l1(made.diff(1, 1), truth.diff(1, 1), knee);
}

Tensor root_loss(const Tensor& made, const Tensor& truth, double knee, double velocity_weight) {
  return torch::mse_loss(made, truth) + velocity_weight * smooth_l1(made.diff(1, 1), truth.diff(1, 1), knee);
}

Tensor leg_loss(const Tensor& made, const Tensor& truth) {
  return 0.3 * smooth_motion_loss(knee_angles(made), knee_angles(truth), 1, 0.7 / 0.3);
}

Tensor liveliness_loss(const Tensor& made_steps, const Tensor& true_steps) {
  const auto reach = [](const Tensor& steps) {
    return (steps.square().mean(1).unflatten(1, {-1, 3}).mean(2) + 1e-6).sqrt();
  };
  return torch::mse_loss(reach(made_steps), reach(true_steps));
}

Tensor generator_loss(const Tensor& of_made) {
  return torch::softplus(-of_made).mean();
}

Tensor discriminator_loss(const Tensor& of_real, const Tensor& of_made) {
  return torch::softplus(-of_real).mean() + torch::softplus(of_made).mean();
}

Tensor contrastive_loss(const Tensor& latents, const Tensor& truth, const ContrastConfig& config) {
  const Index batch = truth.size(0);
  const Tensor segments = unit_segments(truth.unfold(1, config.length, config.hop));
  const Tensor starts = torch::arange(segments.size(1)) * config.hop;
  const Tensor overlaps = (starts.unsqueeze(0) - starts.unsqueeze(1)).abs() < config.length;
  // In a short window, a segment in the middle overlaps all the others.
  const Tensor eligible = (~overlaps.all(1)).nonzero().flatten();
  const Tensor reference = eligible.index_select(
      0, torch::randint(config.fixed_reference ? 1 : eligible.size(0), {batch}, torch::kLong));
  const Tensor windows = torch::arange(batch);
  const Tensor likeness = segments.bmm(segments.index({windows, reference}).unsqueeze(2)).squeeze(2).abs();
  const Tensor farthest = likeness.masked_fill(overlaps.index_select(0, reference), 2).argmin(1);

  const Tensor rows =
      (torch::stack({reference, farthest}, 1) * config.hop + windows.unsqueeze(1) * truth.size(1))
          .unsqueeze(2) +
      torch::arange(config.length);
  const Tensor pairs =
      unit_segments(latents.flatten(0, 1).index_select(0, rows.flatten()).view({batch, 2, -1}));
  return (pairs.select(1, 0) * pairs.select(1, 1)).sum(1).abs().mean();
}

Tensor divergence_from_normal(const Tensor& mean, const Tensor& log_variance) {
  return (mean.square() + log_variance.exp() - log_variance - 1) / 2;
}

}  // namespace terpsi::danceanyway
