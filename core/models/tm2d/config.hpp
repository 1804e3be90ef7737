#pragma once

#include "core/nn/settings.hpp"

/// The defaults are the `small` preset. Model files store every value; one that an older file lacks takes
/// the default, so a default that is added must leave such a model as it was.
namespace terpsi::tm2d {

struct TokenizerConfig {
  /// From frame rate to token rate; each further one halves the rate.
  std::vector<int> widths = {96, 128, 192};
  int encoder_blocks = 1;  ///< Residual blocks at token rate.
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
  /// "stage": two body parts of stage_layout. "tm2d287": the paper's features and network, for the whole
  /// body.
  std::string layout = "stage";
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(TokenizerConfig, widths, encoder_blocks, decoder_blocks,
                                                code_width, codes, levels, commitment, position_weight,
                                                velocity_weight, batch, example_tokens, schedule, layout)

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
  int text_layers = 1;      ///< The text encoder is as wide as the music encoder.
  int text_words = 10;      ///< Of a longer text, only so many are read.
  double music_weight = 1;  ///< Of the loss on tokens that follow music, beside 1 for those that follow text.
  double dropout = 0;
  // The tokens so far give an action away, so words would be learnt very slowly without the next two.
  double text_masking = 0.25;   ///< The mean share of input tokens that are hidden within a direction.
  double summary_weight = 0.5;  ///< Of the loss on predicting a direction's tokens from its words alone.
  double blank_text = 0.1;      ///< The share of directions that lose their words, for `text_guidance`.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(PriorConfig, width, heads, hidden, music_width, music_layers,
                                                motion_layers, motion_window, music_window, corruption,
                                                fine_weight, batch, example_tokens, schedule, text_layers,
                                                text_words, music_weight, dropout, text_masking,
                                                summary_weight, blank_text)

struct SamplingConfig {
  int top_k = 100;
  double temperature = 0.8;
  double fine_temperature = 0.5;  ///< For levels after the first, where chance would only add tremor.
  /// Taken off the logits of recent tokens where phrases change. Without it, the likeliest next step is
  /// always the last one again.
  double repetition_penalty = 2;
  double text_temperature = 0.7;  ///< In place of `temperature`, as far as words have the say.
  /// How far the logits are pushed on from what a blank text gives, past what the words give.
  double text_guidance = 4;
  double side_guidance = 4;  ///< The same from the words for the other side, where a text names one.
  /// Taken off the logits of recent tokens within a direction, or the dancer may stay in an action's first
  /// pose.
  double text_repetition_penalty = 1.5;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SamplingConfig, top_k, temperature, fine_temperature,
                                                repetition_penalty, text_temperature, text_guidance,
                                                side_guidance, text_repetition_penalty)

struct Config {
  TokenizerConfig tokenizer;
  PriorConfig prior;
  SamplingConfig sampling;
  Augmentation augmentation;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Config, tokenizer, prior, sampling, augmentation)

/// The published sizes, rates and losses, for a corpus at 60 frames a second.
Config paper_config();

/// Throws, naming the setting, if a value is out of range.
void validate(const Config& config);

}  // namespace terpsi::tm2d
