#pragma once

#include "core/nn/settings.hpp"

/// The defaults are the `small` preset. A default that is added must leave an older file's model as it was.
namespace terpsi::fact {

/// Lengths are in rows. Motion and music start together.
struct WindowConfig {
  double fps = 16;  ///< Rows a second; on the beat clock, at 120 BPM.
  int motion = 32;
  int music = 64;
  int future = 8;        ///< The paper's N.
  int motion_patch = 2;  ///< Rows per token.
  int music_patch = 4;

  [[nodiscard]] int motion_tokens() const { return motion / motion_patch; }
  [[nodiscard]] int music_tokens() const { return music / music_patch; }
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(WindowConfig, fps, motion, music, future, motion_patch,
                                                music_patch)

struct NetworkConfig {
  int width = 192;
  int heads = 4;
  int hidden = 384;
  int motion_layers = 1;
  int music_layers = 1;
  int cross_layers = 4;    ///< With none, the music is not heard.
  bool causal = false;     ///< No token sees a later one, and each predicts the row after it.
  bool gelu = false;       ///< In place of ReLU.
  bool cues = true;        ///< The beat, the phrase and the style go in beside the music.
  bool normalised = true;  ///< Columns are centred and scaled, and the root's x and z become steps.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(NetworkConfig, width, heads, hidden, motion_layers,
                                                music_layers, cross_layers, causal, gelu, cues, normalised)

/// Faults given to the input in training, so that the model learns to recover from its own. Each window gets
/// a random share of each.
struct NoiseConfig {
  double lag = 0.4;      ///< The most rows that it is behind the music or ahead of it.
  double blur = 1;       ///< The most that it is smoothed, 0 to 1.
  double damping = 0.6;  ///< The most that its swings are shrunk by, 0 to 1.
  double mixing = 0.3;   ///< The most of another window that is mixed in, 0 to 1.
  double jitter = 0.05;  ///< The largest deviation of white noise.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(NoiseConfig, lag, blur, damping, mixing, jitter)

/// Beside the squared error of the features. Joints are measured from the root.
struct LossConfig {
  double position_weight = 30;   ///< Per square metre.
  double velocity_weight = 100;  ///< Per square metre of step from row to row.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(LossConfig, position_weight, velocity_weight)

struct SamplingConfig {
  int frames_per_step = 1;  ///< How many of the predicted rows are kept before the window slides.
  bool projects = true;     ///< Predicted matrices are made rotations before they are fed back.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SamplingConfig, frames_per_step, projects)

struct Config {
  WindowConfig window;
  NetworkConfig network;
  NoiseConfig noise;
  LossConfig loss;
  int batch = 48;
  nn::Schedule schedule = {.steps = 10000, .warmup = 100, .learning_rate = 4e-3, .weight_decay = 0.03};
  bool orthogonal = true;  ///< See nn::Stage.
  Augmentation augmentation;
  SamplingConfig sampling;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Config, window, network, noise, loss, batch, schedule,
                                                orthogonal, augmentation, sampling)

/// The published sizes, rates and loss.
Config paper_config();

/// Throws, naming the setting, if a value is out of range.
void validate(const Config& config);

}  // namespace terpsi::fact
