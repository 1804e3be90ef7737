#pragma once

#include "core/nn/settings.hpp"

/// The defaults are the `small` preset. A default that is added must leave an older file's model as it was.
namespace terpsi::danceanyway {

struct WindowConfig {
  double fps = 10;  ///< Rows a second; on the beat clock, at 120 BPM.
  int rows = 70;
  int seed = 20;     ///< The first rows, which are given.
  int beats = 16;    ///< The most that have a pose of their own.
  bool cues = true;  ///< The beat, the phrase and the style go in beside the music.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(WindowConfig, fps, rows, seed, beats, cues)

/// Widths of the convolutions. Each stage has encoders of its own.
struct EncoderConfig {
  int audio_channels = 16;
  int mfcc = 16;  ///< The paper's D_M.
  int bone_channels = 8;
  int part_channels = 16;
  int pose_kernel = 3;  ///< Of the graph convolutions, in time.
  int pose = 48;        ///< The paper's D_P.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(EncoderConfig, audio_channels, mfcc, bone_channels,
                                                part_channels, pose_kernel, pose)

struct Stack {
  int layers = 1;
  int heads = 4;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Stack, layers, heads)

struct Training {
  int batch = 16;
  nn::Schedule schedule;
  double momentum = 0.9;   ///< See nn::Stage.
  bool orthogonal = true;  ///< See nn::Stage.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Training, batch, schedule, momentum, orthogonal)

struct BeatsConfig {
  bool enabled = true;  ///< If not, repletion has only the seed and the music.
  int width = 160;
  int hidden = 320;
  int chroma = 4;
  Stack encoder = {4, 4};
  /// Columns of noise for each phrase, which choose among the dances that could follow. In training, a second
  /// encoder finds them from the true poses. With none, the stage is a plain predictor.
  int noise = 30;
  Stack posterior = {2, 4};
  double divergence_weight = 2e-3;  ///< Per nat that the second encoder tells about a window.
  double pose_weight = 5;
  double leg_weight = 3e-3;
  double liveliness_weight = 10;  ///< For the poses that it reconstructs, and for those from plain noise.
  Training training = {
      .batch = 48, .schedule = {.steps = 7000, .warmup = 100, .learning_rate = 5e-3, .weight_decay = 0.03}};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(BeatsConfig, enabled, width, hidden, chroma, encoder, noise,
                                                posterior, divergence_weight, pose_weight, leg_weight,
                                                liveliness_weight, training)

/// Of the randomized temporal contrastive loss, in rows.
struct ContrastConfig {
  double weight = 0.02;
  int length = 25;
  int hop = 5;
  bool fixed_reference = false;  ///< Always the first segment, in place of one at random.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(ContrastConfig, weight, length, hop, fixed_reference)

struct RepletionConfig {
  int width = 128;
  int hidden = 256;
  int chroma = 6;
  int noise = 8;  ///< Columns for each row.
  Stack encoder = {2, 4};
  Stack latent_decoder = {1, 4};
  Stack motion_decoder = {1, 4};
  int discriminator_width = 32;  ///< Of each direction of its GRU.
  double true_beats = 0.2;  ///< The share of windows that get the true beat poses, not the first stage's.
  double knee = 0.1;        ///< Where the smooth L1 losses turn from squared to linear.
  double pose_weight = 5;
  double velocity_weight = 2;  ///< Within the pose loss.
  double leg_weight = 3e-3;
  double liveliness_weight = 30;
  double adversarial_weight = 0.15;
  ContrastConfig contrast;
  Training training = {
      .batch = 16,
      .schedule = {.steps = 6500, .warmup = 100, .learning_rate = 3e-3, .weight_decay = 0.03},
      .momentum = 0.8};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(RepletionConfig, width, hidden, chroma, noise, encoder,
                                                latent_decoder, motion_decoder, discriminator_width,
                                                true_beats, knee, pose_weight, velocity_weight, leg_weight,
                                                liveliness_weight, adversarial_weight, contrast, training)

struct TrajectoryConfig {
  int width = 64;
  int hidden = 128;
  Stack encoder = {2, 4};
  Stack decoder = {1, 2};
  bool true_poses = true;  ///< It learns from these, not from the second stage's.
  double input_noise = 1;  ///< On the root's last row in training, in units of its usual spread.
  double knee = 0.02;      ///< In metres; see RepletionConfig.
  double velocity_weight = 10;
  Training training = {
      .batch = 16, .schedule = {.steps = 3000, .warmup = 100, .learning_rate = 3e-3, .weight_decay = 0.03}};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(TrajectoryConfig, width, hidden, encoder, decoder, true_poses,
                                                input_noise, knee, velocity_weight, training)

struct SamplingConfig {
  double temperature = 1;  ///< Scales the noise.
  int kept = 40;           ///< Rows that each window adds. Its last ones have no beat pose to lead to.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SamplingConfig, temperature, kept)

struct Config {
  WindowConfig window;
  EncoderConfig encoders;
  BeatsConfig beats;
  RepletionConfig repletion;
  TrajectoryConfig trajectory;
  Augmentation augmentation;
  SamplingConfig sampling;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Config, window, encoders, beats, repletion, trajectory,
                                                augmentation, sampling)

/// The published sizes, rates and losses.
Config paper_config();

/// Throws, naming the setting, if a value is out of range.
void validate(const Config& config);

}  // namespace terpsi::danceanyway
