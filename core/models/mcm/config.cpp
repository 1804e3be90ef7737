#include "core/models/mcm/config.hpp"

namespace terpsi::mcm {
namespace {

using nn::require_multiple;
using nn::require_range;

void validate_stage(const std::string& name, const StageConfig& stage) {
  require_range(name + ".batch", stage.batch, 1, 4096);
  nn::require_workable(name, stage.schedule);
}

}  // namespace

Config paper_config() {
  // The paper gives no batch size or number of steps; those are ours.
  const StageConfig stage{
      .batch = 64,
      .schedule = {.steps = 200000, .warmup = 0, .learning_rate = 2e-4},
      .orthogonal = false,
      .augmentation = {.rescaled = 0, .calmed = 0, .other_arms = 0, .other_music = 0, .word_noise = 0}};
  Config config{
      .window = {.layout = "hml263", .frames = 196, .thinning = 1, .patch = 1, .given = 0},
      .network = {.layers = 8, .width = 512, .heads = 8, .hidden = 1024, .condition_width = 2048, .reach = 0},
      .text = {.width = 256, .heads = 4, .hidden = 2048, .layers = 4, .words = 77, .blank = 0},
      .loss = {0, 0, 0, 0},
      .main = stage,
      .control = stage,
      .sampling = {.steps = 1000,
                   .eta = 1,
                   .text_guidance = 0,
                   .side_guidance = 0,
                   .style_guidance = 0,
                   .music_guidance = 0,
                   .overlap = 40,
                   .lookahead = 20}};
  config.main.augmentation.prompted = config.main.augmentation.unaccompanied = 1;
  config.control.augmentation.prompted = 0;
  return config;
}

void validate(const Config& config) {
  const WindowConfig& window = config.window;
  require_range("window.thinning", window.thinning, 1, 16);
  require_range("window.patch", window.patch, 1, 16);
  require_range("window.frames", window.frames, 4 * window.stride(), 4096);
  require_multiple("window.frames", window.frames, "'window.thinning' x 'window.patch'", window.stride());
  require_range("window.given", window.given, 0, 1);
  const double most_weight = window.layout == "stage" ? 1e6 : 0;
  require_range("loss.position_weight", config.loss.position_weight, 0, most_weight);
  require_range("loss.velocity_weight", config.loss.velocity_weight, 0, most_weight);
  require_range("loss.heading_weight", config.loss.heading_weight, 0, most_weight);
  require_range("loss.turning_weight", config.loss.turning_weight, 0, most_weight);

  const NetworkConfig& network = config.network;
  require_range("network.layers", network.layers, 1, 24);
  require_range("network.width", network.width, 2, 2048);
  require_range("network.heads", network.heads, 1, network.width);
  require_multiple("network.width", network.width, "2 x 'network.heads'", 2 * network.heads);
  require_range("network.hidden", network.hidden, 1, 8192);
  require_range("network.condition_width", network.condition_width, 1, 4096);
  require_range("network.reach", network.reach, 0, 4096);
  require_range("network.diffusion_steps", network.diffusion_steps, 50, 10000);

  const TextConfig& text = config.text;
  require_range("text.width", text.width, 1, 2048);
  require_range("text.heads", text.heads, 1, text.width);
  require_multiple("text.width", text.width, "'text.heads'", text.heads);
  require_range("text.hidden", text.hidden, 1, 8192);
  require_range("text.layers", text.layers, 0, 24);
  require_range("text.words", text.words, 1, 1024);
  require_range("text.blank", text.blank, 0, 1);

  require_range("branches", config.branches, 1, 2);
  validate_stage("main", config.main);
  validate_stage("control", config.control);

  const SamplingConfig& sampling = config.sampling;
  require_range("sampling.steps", sampling.steps, 1, network.diffusion_steps);
  require_range("sampling.eta", sampling.eta, 0, 1);
  require_range("sampling.temperature", sampling.temperature, 0.01, 10);
  require_range("sampling.text_guidance", sampling.text_guidance, 0, 100);
  require_range("sampling.side_guidance", sampling.side_guidance, 0, 100);
  require_range("sampling.style_guidance", sampling.style_guidance, 0, 100);
  require_range("sampling.music_guidance", sampling.music_guidance, 0, 100);
  require_range("sampling.overlap", sampling.overlap, window.thinning, 0.375 * window.frames);
  require_range("sampling.lookahead", sampling.lookahead, 0, 0.375 * window.frames);
}

}  // namespace terpsi::mcm
