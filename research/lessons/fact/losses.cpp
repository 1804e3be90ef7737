#include "research/lessons/fact/losses.hpp"

namespace terpsi::fact {

using nn::Tensor;

Tensor joints_of(const Tensor& motion) {
  const auto local = motion.slice(2, 3).reshape({-1, kJointCount, 3, 3}).unbind(1);
  std::vector<Tensor> world = {local[kPelvis]};
  std::vector<Tensor> places = {torch::zeros({local[kPelvis].size(0), 3})};
  for (int joint = 1; joint < kJointCount; ++joint) {
    const Tensor above = world[kParents[joint]];
    const Vec3& offset = rest_offset(joint);
    places.push_back(places[kParents[joint]] +
                     torch::matmul(above, torch::tensor({offset.x(), offset.y(), offset.z()})));
    const bool has_child = std::ranges::count(kParents, joint) > 0;
    world.push_back(has_child ? torch::bmm(above, local[joint]) : Tensor());
  }
  return torch::stack(places, 1).view({motion.size(0), motion.size(1), kJointCount, 3});
}

Tensor joint_loss(const Tensor& made, const Tensor& truth, const LossConfig& weights) {
  const Tensor miss = joints_of(made) - joints_of(truth);
  const Tensor of_places = weights.position_weight * miss.square().mean();
  return miss.size(1) > 1 ? of_places + weights.velocity_weight * miss.diff(1, 1).square().mean() : of_places;
}

Tensor disturbed(const Tensor& features, Index rows, const NoiseConfig& noise) {
  const Index batch = features.size(0);
  const auto share_of = [&](double most) { return most * torch::rand({batch, 1, 1}); };
  // Lag, blur and damping are all linear in time: one matrix for each window, [batch, rows, known rows].
  const Tensor own = torch::arange(rows).unsqueeze(1);
  const auto reading = [&](const Tensor& places, Index known) {
    return (1 - (places.clamp(0, known - 1) - torch::arange(known)).abs()).clamp_min(0);
  };
  const Tensor lagged = reading(own - share_of(2 * noise.lag) + noise.lag, features.size(1));
  const Tensor smoothing = (reading(own - 1, rows) + reading(own, rows) + reading(own + 1, rows)) / 3;
  const Tensor blurred = torch::lerp(lagged, torch::matmul(smoothing, lagged), share_of(noise.blur));
  const Tensor damped =
      torch::lerp(blurred, blurred.mean(1, /*keepdim=*/true), share_of(noise.damping)).bmm(features);
  const Tensor mixed = torch::lerp(damped, damped.roll(batch / 2, 0), share_of(noise.mixing));
  return noise.jitter > 0 ? mixed + share_of(noise.jitter) * torch::randn_like(mixed) : mixed;
}

nn::Losses losses_of(const Network& network, const Config& config, const nn::Windows& windows,
                     bool with_noise) {
  const WindowConfig& window = config.window;
  const Tensor features = network.encoded(windows.motion.narrow(1, 0, window.motion + window.future));
  const Tensor past = features.narrow(1, 0, window.motion);
  const Tensor target = config.network.causal
                            ? features.slice(1, window.motion_patch, {}, window.motion_patch)
                            : features.slice(1, window.motion);
  const Tensor made = network.forward(with_noise ? disturbed(features, window.motion, config.noise) : past,
                                      windows.accompaniment);
  const Tensor feature_error = torch::mse_loss(made, target);
  nn::Losses losses{feature_error, {{"feature_error", feature_error.item<double>()}}};
  if (config.loss.position_weight == 0 && config.loss.velocity_weight == 0) return losses;
  const Tensor before = windows.motion.narrow(1, window.motion - 1, 1);
  losses.total =
      feature_error + joint_loss(network.decoded(made, before), network.decoded(target, before), config.loss);
  return losses;
}

std::map<std::string, double> prediction_errors(const Tensor& past, const Tensor& made, const Tensor& truth) {
  const auto in_world = [](const Tensor& motion) {
    return joints_of(motion) + motion.narrow(2, 0, 3).unsqueeze(2);
  };
  const auto carried_on = [&](const Tensor& rows, double pace) {
    const Tensor flat = rows.flatten(2);
    return flat.slice(1, -1) +
           pace * torch::arange(1, truth.size(1) + 1).unsqueeze(1) * flat.slice(1, -2).diff(1, 1);
  };
  const Tensor true_joints = in_world(truth);
  std::map<std::string, double> errors;
  const auto measure = [&](const std::string& name, const Tensor& motion, const Tensor& joints) {
    errors[name + "_mse"] = torch::mse_loss(motion, truth).item<double>();
    errors[name + "_cm"] =
        100 * (joints.view_as(true_joints) - true_joints).square().sum(3).sqrt().mean().item<double>();
  };
  const Tensor last_joints = in_world(past.slice(1, -2));
  measure("model", made, in_world(made));
  measure("repeat", carried_on(past, 0), carried_on(last_joints, 0));
  measure("drift", carried_on(past, 1), carried_on(last_joints, 1));
  return errors;
}

}  // namespace terpsi::fact
