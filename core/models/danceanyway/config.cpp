#include "core/models/danceanyway/config.hpp"

namespace terpsi::danceanyway {
namespace {

using nn::require_range;

/// Of the part of the configuration called `name`, which has a `width`, a `hidden` size and its `training`.
template <typename Part>
void validate_part(const std::string& name, const Part& part, const std::map<std::string, Stack>& stacks) {
  require_range(name + ".width", part.width, 1, 2048);
  require_range(name + ".hidden", part.hidden, 1, 8192);
  for (const auto& [stack_name, stack] : stacks) {
    const std::string heads = fmt::format("{}.{}.heads", name, stack_name);
    require_range(fmt::format("{}.{}.layers", name, stack_name), stack.layers, 1, 24);
    require_range(heads, stack.heads, 1, part.width);
    nn::require_multiple(name + ".width", part.width, fmt::format("'{}'", heads), stack.heads);
  }
  require_range(name + ".training.batch", part.training.batch, 1, 4096);
  require_range(name + ".training.momentum", part.training.momentum, 0.01, 0.999);
  nn::require_workable(name + ".training", part.training.schedule);
}

}  // namespace

Config paper_config() {
  // An epoch of AIST++'s training set is about this many batches, at a window every half second.
  constexpr int kEpoch = 1700;
  const auto adam = [](int epochs, double rate, double momentum) {
    return Training{8, {.steps = epochs * kEpoch, .learning_rate = rate}, momentum, /*orthogonal=*/false};
  };
  // The paper gives no widths, and no weight for the contrastive loss. 96 suits all its numbers of heads.
  return {.window = {.beats = 20, .cues = false},
          .encoders = {.audio_channels = 128, .mfcc = 32, .bone_channels = 16, .pose_kernel = 9, .pose = 16},
          .beats = {.width = 96,
                    .hidden = 512,
                    .encoder = {6, 4},
                    .noise = 0,
                    .liveliness_weight = 0,
                    .training = adam(500, 1e-4, 0.5)},
          .repletion = {.width = 96,
                        .hidden = 512,
                        .noise = 30,
                        .encoder = {6, 8},
                        .latent_decoder = {8, 3},
                        .motion_decoder = {4, 3},
                        .discriminator_width = 64,
                        .true_beats = 0,
                        .knee = 1,
                        .velocity_weight = 1,
                        .liveliness_weight = 0,
                        .adversarial_weight = 5e-2,
                        .training = adam(250, 1e-4, 0.5)},
          .trajectory = {.width = 96,
                         .hidden = 512,
                         .encoder = {6, 4},
                         .decoder = {8, 1},
                         .true_poses = false,
                         .input_noise = 0,
                         .knee = 1,
                         .velocity_weight = 1,
                         .training = adam(700, 1e-5, 0.8)},
          .augmentation = {.rescaled = 0, .calmed = 0, .resting = 0, .other_arms = 0, .other_music = 0}};
}

void validate(const Config& config) {
  const WindowConfig& window = config.window;
  require_range("window.fps", window.fps, 1, 240);
  require_range("window.rows", window.rows, 4, 2048);
  require_range("window.seed", window.seed, 1, window.rows - 2);
  require_range("window.beats", window.beats, 2, window.rows);

  const EncoderConfig& encoders = config.encoders;
  require_range("encoders.audio_channels", encoders.audio_channels, 1, 1024);
  require_range("encoders.mfcc", encoders.mfcc, 1, 1024);
  require_range("encoders.bone_channels", encoders.bone_channels, 1, 256);
  require_range("encoders.part_channels", encoders.part_channels, 1, 256);
  require_range("encoders.pose_kernel", encoders.pose_kernel, 1, 31);
  require_range("encoders.pose", encoders.pose, 1, 1024);

  const BeatsConfig& beats = config.beats;
  validate_part("beats", beats, {{"encoder", beats.encoder}, {"posterior", beats.posterior}});
  require_range("beats.chroma", beats.chroma, 1, 1024);
  require_range("beats.noise", beats.noise, 0, 1024);
  require_range("beats.divergence_weight", beats.divergence_weight, 0, 1e6);
  require_range("beats.pose_weight", beats.pose_weight, 0, 1e6);
  require_range("beats.leg_weight", beats.leg_weight, 0, 1e6);
  require_range("beats.liveliness_weight", beats.liveliness_weight, 0, 1e6);

  const RepletionConfig& repletion = config.repletion;
  validate_part("repletion", repletion,
                {{"encoder", repletion.encoder},
                 {"latent_decoder", repletion.latent_decoder},
                 {"motion_decoder", repletion.motion_decoder}});
  require_range("repletion.chroma", repletion.chroma, 1, 1024);
  require_range("repletion.noise", repletion.noise, 0, 1024);
  require_range("repletion.discriminator_width", repletion.discriminator_width, 1, 1024);
  require_range("repletion.true_beats", repletion.true_beats, 0, 1);
  require_range("repletion.knee", repletion.knee, 0, 10);
  require_range("repletion.pose_weight", repletion.pose_weight, 0, 1e6);
  require_range("repletion.velocity_weight", repletion.velocity_weight, 0, 1e6);
  require_range("repletion.leg_weight", repletion.leg_weight, 0, 1e6);
  require_range("repletion.liveliness_weight", repletion.liveliness_weight, 0, 1e6);
  require_range("repletion.adversarial_weight", repletion.adversarial_weight, 0, 1e6);
  require_range("repletion.contrast.weight", repletion.contrast.weight, 0, 1e6);
  require_range("repletion.contrast.length", repletion.contrast.length, 1, 0.5 * window.rows);
  require_range("repletion.contrast.hop", repletion.contrast.hop, 1, repletion.contrast.length);
  nn::require_multiple("repletion.contrast.length", repletion.contrast.length, "'repletion.contrast.hop'",
                       repletion.contrast.hop);

  const TrajectoryConfig& trajectory = config.trajectory;
  validate_part("trajectory", trajectory, {{"encoder", trajectory.encoder}, {"decoder", trajectory.decoder}});
  require_range("trajectory.input_noise", trajectory.input_noise, 0, 100);
  require_range("trajectory.knee", trajectory.knee, 0, 10);
  require_range("trajectory.velocity_weight", trajectory.velocity_weight, 0, 1e6);

  require_range("sampling.temperature", config.sampling.temperature, 0.01, 10);
  require_range("sampling.kept", config.sampling.kept, 1, window.rows - window.seed);
}

}  // namespace terpsi::danceanyway
