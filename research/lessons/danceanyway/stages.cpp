#include "core/models/danceanyway/model.hpp"
#include "research/lessons/danceanyway/losses.hpp"
#include "research/lessons/window_sampler.hpp"

namespace terpsi::danceanyway {

using nn::Tensor;

namespace {

Tensor poses_in(const nn::Windows& windows) {
  return windows.motion.slice(2, 3);
}

/// How much `made` moves from row to row, as a share of what `truth` does.
double speed_kept(const Tensor& made, const Tensor& truth) {
  return made.diff(1, 1).abs().mean().item<double>() / (truth.diff(1, 1).abs().mean().item<double>() + 1e-9);
}

nn::Losses beat_losses(const Parts& parts, const nn::Windows& windows, Split /*split*/) {
  const BeatsConfig& weights = parts.config.beats;
  const auto slots = BeatSlots::find(windows.accompaniment.cues, parts.config.window);
  const Tensor truth = slots.pick(poses_in(windows));
  const Tensor context = parts.beats->context_of(truth, slots, windows.accompaniment);
  const auto [made, divergence] = parts.beats->reconstruct(context, truth, slots);
  const Tensor of_poses = squared_motion_loss(made, truth);
  const Tensor of_legs = leg_loss(made, truth);
  nn::Losses losses{
      weights.pose_weight * of_poses + weights.leg_weight * of_legs + weights.divergence_weight * divergence,
      {{"pose", of_poses.item<double>()},
       {"leg", of_legs.item<double>()},
       {"divergence", divergence.item<double>()}}};
  if (weights.liveliness_weight == 0) return losses;
  const auto steps_of = [&](const Tensor& poses) { return poses.diff(1, 1) * slots.is_new.slice(1, 1); };
  const Tensor imagined = parts.beats->imagine(context, truth, slots,
                                               torch::randn({truth.size(0), truth.size(1), weights.noise}));
  const Tensor of_liveliness =
      liveliness_loss(steps_of(made), steps_of(truth)) + liveliness_loss(steps_of(imagined), steps_of(truth));
  losses.total = losses.total + weights.liveliness_weight * of_liveliness;
  losses.figures["liveliness"] = of_liveliness.item<double>();
  return losses;
}

/// The second stage's poses, from the first's reconstruction of the beats, or in some windows the true ones.
Repletion::Result repleted(const Parts& parts, const nn::Windows& windows, double true_beats) {
  const Config& config = parts.config;
  const Tensor poses = poses_in(windows);
  const auto slots = BeatSlots::find(windows.accompaniment.cues, config.window);
  Tensor beat_poses;
  if (parts.beats) {
    const torch::NoGradGuard no_gradients;
    const Tensor truth = slots.pick(poses);
    const Tensor context = parts.beats->context_of(truth, slots, windows.accompaniment);
    beat_poses = torch::where(torch::rand({poses.size(0), 1, 1}) < true_beats, truth,
                              parts.beats->reconstruct(context, truth, slots).poses);
  }
  return parts.repletion->forward(
      outline_of(poses.narrow(1, 0, config.window.seed), beat_poses, slots, config.window.rows),
      windows.accompaniment, torch::randn({poses.size(0), poses.size(1), config.repletion.noise}));
}

/// One backward pass serves both players, since each one's loss reaches only its own weights.
void add_adversarial_losses(const Discriminator& discriminator, const Tensor& made, const Tensor& truth,
                            double weight, nn::Losses& losses) {
  const auto set_learning = [&](bool learns) {
    for (const Tensor& parameter : discriminator.parameters()) parameter.set_requires_grad(learns);
  };
  set_learning(false);
  const Tensor of_generator = generator_loss(discriminator.forward(made));
  set_learning(true);
  const auto odds = discriminator.forward(torch::cat({truth, made.detach()})).chunk(2);
  const Tensor of_discriminator = discriminator_loss(odds[0], odds[1]);
  losses.total = losses.total + weight * (of_generator + of_discriminator);
  losses.figures["generator"] = of_generator.item<double>();
  losses.figures["discriminator"] = of_discriminator.item<double>();
}

nn::Losses repletion_losses(const Parts& parts, const nn::Windows& windows, Split split) {
  const RepletionConfig& weights = parts.config.repletion;
  const auto [poses, latents] = repleted(parts, windows, split == Split::kTraining ? weights.true_beats : 0);
  // From the seed's last row, so that the step across the seam counts.
  const Tensor made = poses.slice(1, parts.config.window.seed - 1);
  const Tensor truth = poses_in(windows).slice(1, parts.config.window.seed - 1);
  const Tensor of_poses = smooth_motion_loss(made, truth, weights.knee, weights.velocity_weight);
  const Tensor of_legs = leg_loss(made, truth);
  const Tensor of_contrast = contrastive_loss(latents, poses_in(windows), weights.contrast);
  const Tensor of_liveliness = liveliness_loss(made.diff(1, 1), truth.diff(1, 1));
  nn::Losses losses{weights.pose_weight * of_poses + weights.leg_weight * of_legs +
                        weights.contrast.weight * of_contrast + weights.liveliness_weight * of_liveliness,
                    {{"pose", of_poses.item<double>()},
                     {"leg", of_legs.item<double>()},
                     {"contrast", of_contrast.item<double>()},
                     {"liveliness", of_liveliness.item<double>()},
                     {"speed_kept", speed_kept(made, truth)}}};
  if (weights.adversarial_weight > 0)
    add_adversarial_losses(parts.repletion->discriminator(), made, truth, weights.adversarial_weight, losses);
  return losses;
}

nn::Losses trajectory_losses(const Parts& parts, const nn::Windows& windows, Split split) {
  const TrajectoryConfig& config = parts.config.trajectory;
  Tensor poses = poses_in(windows);
  if (!config.true_poses) {
    const torch::NoGradGuard no_gradients;
    poses = repleted(parts, windows, 0).poses;
  }
  const Tensor roots = windows.motion.narrow(2, 0, 3);
  const Tensor made =
      parts.trajectory->follow(poses, roots, split == Split::kTraining ? config.input_noise : 0);
  const Tensor truth = roots.slice(1, parts.config.window.seed);
  return {root_loss(made, truth, config.knee, config.velocity_weight),
          {{"speed_kept", speed_kept(made, truth)}}};
}

/// "generated_pose" is the pose loss of a window that is made as in a dance, with no sight of the answer.
std::map<std::string, double> generation_figures(const Parts& parts, const nn::Windows& windows) {
  const Config& config = parts.config;
  Random random(torch::randint(1 << 30, {}, torch::kLong).item<Index>());
  const Tensor poses = generate_poses(parts, poses_in(windows).narrow(1, 0, config.window.seed),
                                      windows.accompaniment, 1, random);
  const Tensor made = poses.slice(1, config.window.seed - 1);
  const Tensor truth = poses_in(windows).slice(1, config.window.seed - 1);
  return {{"generated_pose",
           smooth_motion_loss(made, truth, config.repletion.knee, config.repletion.velocity_weight)
               .item<double>()},
          {"generated_speed_kept", speed_kept(made, truth)}};
}

}  // namespace

std::vector<nn::Stage> DanceAnyWay::stages(const Corpus& corpus) {
  if (!reads_music_of(corpus)) throw Error("the corpus has other music features than the model");
  const Parts& parts = parts_;
  const Config& config = parts.config;
  const auto sampler_for = [&](const Training& training) {
    return nn::WindowSampler(corpus, config.augmentation, layout(), config.window.rows, training.batch);
  };
  std::vector<nn::Stage> stages;
  const auto add = [&](const std::string& name, const Training& training, auto* losses_of) {
    const auto losses = [&parts, losses_of, sampler = sampler_for(training)](Split split, Random& random) {
      const nn::Windows windows = sampler.draw(split, random);
      return windows.motion.defined() ? losses_of(parts, windows, split) : nn::Losses{};
    };
    stages.push_back({name, training.schedule, {}, losses, {}, training.orthogonal, training.momentum});
  };
  if (parts.beats) {
    add("beats", config.beats.training, beat_losses);
    stages.back().summary = [&parts, sampler = sampler_for(config.beats.training)] {
      const auto figures = [&](const nn::Windows& windows) {
        return std::map<std::string, double>{
            {"loss", beat_losses(parts, windows, Split::kHeldOut).total.item<double>()}};
      };
      return nn::held_out_summary(sampler, figures, "loss");
    };
  }
  add("repletion", config.repletion.training, repletion_losses);
  stages.back().summary = [&parts, sampler = sampler_for(config.repletion.training)] {
    const auto figures = [&](const nn::Windows& windows) { return generation_figures(parts, windows); };
    return nn::held_out_summary(sampler, figures, "generated_pose");
  };
  add("trajectory", config.trajectory.training, trajectory_losses);
  return stages;
}

}  // namespace terpsi::danceanyway
