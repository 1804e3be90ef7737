#include "core/models/fact/config.hpp"

namespace terpsi::fact {

Config paper_config() {
  return {
      .window = {.fps = 60, .motion = 120, .music = 240, .future = 20, .motion_patch = 1, .music_patch = 1},
      .network = {.width = 800,
                  .heads = 10,
                  .hidden = 3072,
                  .motion_layers = 2,
                  .music_layers = 2,
                  .cross_layers = 12,
                  .gelu = true,
                  .cues = false,
                  .normalised = false},
      .noise = {0, 0, 0, 0, 0},
      .loss = {0, 0},
      .batch = 16,
      .schedule = {.steps = 300000, .warmup = 0, .learning_rate = 1e-4},
      .orthogonal = false,
      .augmentation = {.rescaled = 0, .calmed = 0, .resting = 0, .other_arms = 0, .other_music = 0},
      .sampling = {.projects = false}};
}

void validate(const Config& config) {
  using nn::require_multiple;
  using nn::require_range;
  const WindowConfig& window = config.window;
  const NetworkConfig& network = config.network;
  require_range("window.fps", window.fps, 1, 240);
  require_range("window.motion_patch", window.motion_patch, 1, 16);
  require_range("window.music_patch", window.music_patch, 1, 16);
  require_range("window.motion", window.motion, 2, 2048);
  require_range("window.music", window.music, window.motion, 4096);
  require_multiple("window.motion", window.motion, "'window.motion_patch'", window.motion_patch);
  require_multiple("window.music", window.music, "'window.music_patch'", window.music_patch);
  if (network.causal && window.future != 1)
    throw Error("with 'network.causal', the setting 'window.future' must be 1");
  require_range("window.future", window.future, 1, window.motion_tokens());

  require_range("network.width", network.width, 1, 2048);
  require_range("network.heads", network.heads, 1, network.width);
  require_multiple("network.width", network.width, "'network.heads'", network.heads);
  require_range("network.hidden", network.hidden, 1, 8192);
  require_range("network.motion_layers", network.motion_layers, 0, 24);
  require_range("network.music_layers", network.music_layers, 0, 24);
  require_range("network.cross_layers", network.cross_layers, 0, 24);

  require_range("noise.lag", config.noise.lag, 0, 16);
  require_range("noise.blur", config.noise.blur, 0, 1);
  require_range("noise.damping", config.noise.damping, 0, 1);
  require_range("noise.mixing", config.noise.mixing, 0, 1);
  require_range("noise.jitter", config.noise.jitter, 0, 10);
  require_range("loss.position_weight", config.loss.position_weight, 0, 1e6);
  require_range("loss.velocity_weight", config.loss.velocity_weight, 0, 1e6);
  require_range("batch", config.batch, 1, 4096);
  nn::require_workable("", config.schedule);
  require_range("sampling.frames_per_step", config.sampling.frames_per_step, 1, window.future);
}

}  // namespace terpsi::fact
