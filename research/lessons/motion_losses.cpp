// What a MotionLayout does only in training.
#include "core/motion/layouts/humanml_layout.hpp"
#include "core/motion/layouts/stage_layout.hpp"
#include "core/nn/motion_layout.hpp"
#include "research/lessons/stage.hpp"

namespace terpsi::nn {

MotionLayout::Normalisation MotionLayout::normalisation_of(const Tensor& features) const {
  const Tensor rows = features.flatten(0, 1);
  const Tensor mean = rows.mean(0);
  const Tensor deviations = (rows - mean).square().mean(0).sqrt();
  // Axes share one scale, so that a joint which barely moves is not blown up into noise.
  const Tensor scale = torch::full_like(mean, 0.3);
  if (is_staged()) {
    scale.slice(0, 2, stage_layout::kRootColumns)
        .copy_(deviations.slice(0, 2, stage_layout::kRootColumns).clamp_min(0.005));
    return {mean, scale};
  }
  // One scale for each kind of column; those of the root and the contacts count five times.
  Index first = 0;
  for (const Index count : {Index{1}, Index{2}, Index{1}, 3 * (joints_ - 1), 6 * (joints_ - 1), 3 * joints_,
                            humanml_layout::kContactColumns}) {
    const double emphasis = count <= humanml_layout::kContactColumns ? 5 : 1;
    scale.narrow(0, first, count).fill_(deviations.narrow(0, first, count).mean().clamp_min(1e-4) / emphasis);
    first += count;
  }
  return {mean, scale};
}

MotionLayout::Joints MotionLayout::joints_of(const Tensor& features, int frames_per_row) const {
  const Index batch = features.size(0);
  const Index frames = features.size(1);
  const auto axes =
      features.slice(2, stage_layout::kRootColumns).reshape({batch, frames, -1, 2, 3}).unbind(3);
  const Tensor rotations = torch::cat({axes[0], axes[1], torch::cross(axes[0], axes[1], 3)}, 3).flatten(2);
  const Tensor root = features.slice(2, 4, 5) * torch::tensor({0.0F, 1.0F, 0.0F});
  const Tensor places =
      torch::matmul(rotations, axes_to_positions_).view({batch, frames, kJointCount, 3}) + root.unsqueeze(2);
  const Tensor travel = torch::stack(
      {features.select(2, 2), torch::zeros_like(features.select(2, 2)), features.select(2, 3)}, 2);
  return {places, places.diff(1, 1).add(travel.slice(1, 0, -1).unsqueeze(2), frames_per_row)};
}

Losses MotionLayout::staged_losses(const Tensor& misses, const Tensor& made, const Tensor& truth,
                                   double position_weight, double velocity_weight) const {
  // The root's five columns move the whole body, so they count for more than their number.
  const Tensor feature_loss = misses.mean() + 0.2 * misses.slice(2, 0, stage_layout::kRootColumns).mean();
  const Joints joints = joints_of(made);
  const Joints true_joints = joints_of(truth);
  return {feature_loss + position_weight * torch::l1_loss(joints.places, true_joints.places) +
              velocity_weight * torch::l1_loss(joints.steps, true_joints.steps),
          joint_figures(joints, true_joints)};
}

std::map<std::string, double> joint_figures(const MotionLayout::Joints& made,
                                            const MotionLayout::Joints& truth) {
  const torch::NoGradGuard no_gradients;
  const auto mean_length = [](const Tensor& vectors) {
    return torch::mv(vectors.square().reshape({-1, 3}), torch::ones({3})).sqrt().mean().item<double>();
  };
  return {{"joint_error_cm", 100 * mean_length(made.places - truth.places)},
          {"speed_kept", mean_length(made.steps) / (mean_length(truth.steps) + 1e-9)}};
}

}  // namespace terpsi::nn
