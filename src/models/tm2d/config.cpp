#include "terpsi/models/tm2d/config.hpp"

namespace terpsi::tm2d {
namespace {

void require_range(std::string_view name, double value, double low, double high) {
  if (!(value >= low && value <= high))
    throw Error("the setting '{}' must be between {} and {}, not {}", name, low, high, value);
}

template <typename StageConfig>
void validate_training(const std::string& stage, const StageConfig& config) {
  require_range(stage + ".batch", config.batch, 1, 4096);
  require_range(stage + ".example_tokens", config.example_tokens, 2, 4096);
  require_range(stage + ".schedule.steps", config.schedule.steps, 0, 1e9);
  require_range(stage + ".schedule.warmup", config.schedule.warmup, 0, 1e9);
  require_range(stage + ".schedule.learning_rate", config.schedule.learning_rate, 0, 1);
  require_range(stage + ".schedule.weight_decay", config.schedule.weight_decay, 0, 1);
}

}  // namespace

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
  validate_training("prior", prior);

  require_range("sampling.top_k", config.sampling.top_k, 1, 1e9);
  require_range("sampling.temperature", config.sampling.temperature, 0.01, 10);
  require_range("sampling.fine_temperature", config.sampling.fine_temperature, 0.01, 10);
  require_range("sampling.repetition_penalty", config.sampling.repetition_penalty, 0, 100);
}

}  // namespace terpsi::tm2d
