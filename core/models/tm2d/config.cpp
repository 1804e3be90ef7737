#include "core/models/tm2d/config.hpp"

namespace terpsi::tm2d {
namespace {

using nn::require_range;

template <typename StageConfig>
void validate_training(const std::string& stage, const StageConfig& config) {
  require_range(stage + ".batch", config.batch, 1, 4096);
  require_range(stage + ".example_tokens", config.example_tokens, 2, 4096);
  nn::require_workable(stage, config.schedule);
}

}  // namespace

Config paper_config() {
  // The paper counts epochs and does not give their number; the steps are ours.
  return {.tokenizer = {.widths = {1024, 1024, 1024, 1024},
                        .encoder_blocks = 1,
                        .decoder_blocks = 3,
                        .code_width = 1024,
                        .codes = 1024,
                        .levels = 1,
                        .commitment = 1,
                        .position_weight = 0,
                        .velocity_weight = 0,
                        .batch = 128,
                        .example_tokens = 8,
                        .schedule = {.steps = 200000, .warmup = 0, .learning_rate = 1e-4},
                        .layout = "tm2d287"},
          .prior = {.width = 512,
                    .heads = 8,
                    .hidden = 1024,
                    .music_width = 512,
                    .music_layers = 6,
                    .motion_layers = 6,
                    .motion_window = 50,
                    .music_window = 50,
                    .corruption = 0,
                    .batch = 64,
                    .example_tokens = 84,
                    .schedule = {.steps = 100000, .warmup = 0, .learning_rate = 1e-4},
                    .text_layers = 6,
                    .text_words = 84,
                    .music_weight = 0.1,
                    .dropout = 0.1,
                    .text_masking = 0,
                    .summary_weight = 0,
                    .blank_text = 0},
          .sampling = {.temperature = 1,
                       .repetition_penalty = 0,
                       .text_temperature = 1,
                       .text_guidance = 0,
                       .side_guidance = 0,
                       .text_repetition_penalty = 0},
          .augmentation = {.rescaled = 0, .calmed = 0, .other_arms = 0, .other_music = 0, .word_noise = 0}};
}

void validate(const Config& config) {
  const TokenizerConfig& tokenizer = config.tokenizer;
  require_range("tokenizer.widths (their count)", static_cast<double>(tokenizer.widths.size()), 2, 5);
  for (const int width : tokenizer.widths) require_range("tokenizer.widths", width, 1, 2048);
  require_range("tokenizer.encoder_blocks", tokenizer.encoder_blocks, 0, 16);
  require_range("tokenizer.decoder_blocks", tokenizer.decoder_blocks, 0, 16);
  require_range("tokenizer.code_width", tokenizer.code_width, 2, 2048);
  require_range("tokenizer.codes", tokenizer.codes, 2, 16384);
  require_range("tokenizer.levels", tokenizer.levels, 1, 8);
  validate_training("tokenizer", tokenizer);
  if (tokenizer.layout != "stage" && tokenizer.layout != "tm2d287")
    throw Error("the setting 'tokenizer.layout' must be \"stage\" or \"tm2d287\"");

  const PriorConfig& prior = config.prior;
  require_range("prior.width", prior.width, 1, 2048);
  require_range("prior.heads", prior.heads, 1, prior.width);
  require_range("prior.music_width", prior.music_width, 1, 2048);
  if (prior.width % prior.heads != 0 || prior.music_width % prior.heads != 0) {
    throw Error("the settings 'prior.width' and 'prior.music_width' must be multiples of 'prior.heads'");
  }
  require_range("prior.hidden", prior.hidden, 1, 8192);
  require_range("prior.music_layers", prior.music_layers, 0, 24);
  require_range("prior.motion_layers", prior.motion_layers, 1, 24);
  require_range("prior.motion_window", prior.motion_window, 1, 1024);
  require_range("prior.music_window", prior.music_window, 0, 1024);
  require_range("prior.corruption", prior.corruption, 0, 1);
  require_range("prior.text_layers", prior.text_layers, 0, 24);
  require_range("prior.text_words", prior.text_words, 1, 1024);
  require_range("prior.music_weight", prior.music_weight, 0, 100);
  require_range("prior.dropout", prior.dropout, 0, 0.9);
  require_range("prior.text_masking", prior.text_masking, 0, 0.5);
  require_range("prior.summary_weight", prior.summary_weight, 0, 100);
  require_range("prior.blank_text", prior.blank_text, 0, 1);
  validate_training("prior", prior);

  require_range("sampling.top_k", config.sampling.top_k, 1, 1e9);
  require_range("sampling.temperature", config.sampling.temperature, 0.01, 10);
  require_range("sampling.fine_temperature", config.sampling.fine_temperature, 0.01, 10);
  require_range("sampling.text_temperature", config.sampling.text_temperature, 0.01, 10);
  require_range("sampling.text_guidance", config.sampling.text_guidance, 0, 100);
  require_range("sampling.side_guidance", config.sampling.side_guidance, 0, 100);
  require_range("sampling.text_repetition_penalty", config.sampling.text_repetition_penalty, 0, 100);
  require_range("sampling.repetition_penalty", config.sampling.repetition_penalty, 0, 100);
}

}  // namespace terpsi::tm2d
