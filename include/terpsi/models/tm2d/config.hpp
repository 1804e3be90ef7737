#pragma once

#include "terpsi/nn/stage.hpp"

namespace terpsi {
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Augmentation, rescaled, calmed, resting, other_arms, other_music,
                                   other_style)
}  // namespace terpsi

/// The defaults are the `small` preset. Model files store every value.
namespace terpsi::tm2d {

struct TokenizerConfig {
  std::vector<int> widths = {96, 128,
                             192};  ///< From frame rate to token rate; each further one halves the rate.
  int encoder_blocks = 1;           ///< Residual blocks at token rate.
  int decoder_blocks = 3;
  int code_width = 24;
  int codes = 512;
  int levels = 2;  ///< Codebooks per body part; each quantises what those before it missed.
  double commitment = 0.05;
  double position_weight = 10;  ///< Per metre, beside the L1 loss on normalised features.
  double velocity_weight = 40;  ///< Per metre a frame.
  int batch = 16;
  int example_tokens = 24;
  nn::Schedule schedule = {.steps = 7000, .warmup = 200, .learning_rate = 1.2e-3, .weight_decay = 0.01};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TokenizerConfig, widths, encoder_blocks, decoder_blocks, code_width, codes,
                                   levels, commitment, position_weight, velocity_weight, batch,
                                   example_tokens, schedule)

struct PriorConfig {
  int width = 192;
  int heads = 4;
  int hidden = 512;
  int music_width = 48;
  int music_layers = 1;
  int motion_layers = 3;
  int motion_window = 32;  ///< Earlier tokens that each layer sees.
  int music_window = 8;    ///< Tokens of music seen on either side.
  double corruption =
      0.1;  ///< The share of input tokens swapped for a nearby code, so that a slip is survived.
  double fine_weight = 0.4;  ///< Of the loss on levels after the first.
  int batch = 8;
  int example_tokens = 96;
  nn::Schedule schedule = {.steps = 5500, .warmup = 200, .learning_rate = 2e-3, .weight_decay = 0.05};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PriorConfig, width, heads, hidden, music_width, music_layers,
                                   motion_layers, motion_window, music_window, corruption, fine_weight, batch,
                                   example_tokens, schedule)

struct SamplingConfig {
  int top_k = 100;
  double temperature = 0.8;
  double fine_temperature = 0.5;  ///< For levels after the first, where chance would only add tremor.
  /// Taken off the logits of recent tokens where phrases change. Without it, the likeliest next step is
  /// always the last one again.
  double repetition_penalty = 2;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SamplingConfig, top_k, temperature, fine_temperature, repetition_penalty)

struct Config {
  TokenizerConfig tokenizer;
  PriorConfig prior;
  SamplingConfig sampling;
  Augmentation augmentation;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Config, tokenizer, prior, sampling, augmentation)

/// Throws, naming the setting, if a value is out of range.
void validate(const Config& config);

}  // namespace terpsi::tm2d
