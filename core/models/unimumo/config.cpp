#include "core/models/unimumo/config.hpp"

namespace terpsi::unimumo {

namespace {

using nn::require_multiple;
using nn::require_range;

void validate_training(const std::string& place, const TrainingConfig& training, int most_tokens = 4096) {
  require_range(place + ".batch", training.batch, 1, 4096);
  require_range(place + ".tokens", training.tokens, 2, most_tokens);
  nn::require_workable(place, training.schedule);
}

void validate_coder(const std::string& place, const CoderConfig& coder) {
  require_range(place + ".fold", coder.fold, 1, 16);
  require_range(place + ".widths (their count)", static_cast<double>(coder.widths.size()), 1, 8);
  for (const int width : coder.widths) require_range(place + ".widths", width, 1, 2048);
  require_range(place + ".encoder_blocks", coder.encoder_blocks, 0, 8);
  require_range(place + ".decoder_blocks", coder.decoder_blocks, 0, 8);
  require_range(place + ".dilation", coder.dilation, 1, 3);
}

template <typename Sizes>
void validate_transformer(const std::string& place, const Sizes& sizes) {
  require_range(place + ".width", sizes.width, 4, 2048);
  require_range(place + ".heads", sizes.heads, 1, sizes.width);
  require_multiple(place + ".width", sizes.width, fmt::format("'{}.heads'", place), sizes.heads);
  require_range(place + ".hidden", sizes.hidden, 1, 8192);
  require_range(place + ".layers", sizes.layers, 1, 48);
}

void validate_decoder(const DecoderConfig& decoder, int levels) {
  validate_transformer("decoder", decoder);
  require_multiple("decoder.width", decoder.width, "2", 2);
  require_range("decoder.context", decoder.context, 2 * levels + 2, 2000);
  validate_transformer("decoder.text", decoder.text);
  require_range("decoder.text.words", decoder.text.words, 2, 512);
  require_range("decoder.music_weight", decoder.music_weight, 0, 1);
  require_range("decoder.fine_weight", decoder.fine_weight, 0, 100);
  require_range("decoder.blank_text", decoder.blank_text, 0, 1);
  require_range("decoder.corruption", decoder.corruption, 0, 1);
  require_range("decoder.text_masking", decoder.text_masking, 0, 0.5);
  require_range("decoder.summary_weight", decoder.summary_weight, 0, 100);
  require_range("decoder.own_music", decoder.own_music, 0, 1);
  validate_training("decoder.music", decoder.music, decoder.context);
  validate_training("decoder.joint", decoder.joint, decoder.context);
}

void validate_sampling(const SamplingConfig& sampling) {
  require_range("sampling.top_k", sampling.top_k, 1, 1e9);
  require_range("sampling.temperature", sampling.temperature, 0.01, 10);
  require_range("sampling.fine_temperature", sampling.fine_temperature, 0.01, 10);
  require_range("sampling.music_guidance", sampling.music_guidance, 0, 100);
  require_range("sampling.dance_guidance", sampling.dance_guidance, 0, 100);
  require_range("sampling.text_guidance", sampling.text_guidance, 0, 100);
  require_range("sampling.fine_guidance", sampling.fine_guidance, 0, 1);
  require_range("sampling.repetition_penalty", sampling.repetition_penalty, 0, 100);
  require_range("sampling.drone_penalty", sampling.drone_penalty, 0, 100);
  require_range("sampling.sharpening", sampling.sharpening, 0, 10);
  require_range("sampling.phase_rounds", sampling.phase_rounds, 1, 1000);
}

}  // namespace

Config paper_config() {
  const TrainingConfig fine_tuning = {144, 500, {15000, 10000, 5e-5, 0.1}, false};
  // The paper gives no count of steps for the motion codec; that is ours.
  return {.tokens = {.rate = 50, .levels = 4, .codes = 2048, .width = 128},
          .audio = {.transposed = 0},
          .motion = {.layout = "hml263",
                     .coder = {.fold = 1,
                               .widths = {256, 224, 192, 144, 128},
                               .encoder_blocks = 6,
                               .decoder_blocks = 6,
                               .dilation = 2},
                     .commitment = 0.02,
                     .training = {336, 100, {100000, 0, 2e-4, 0.01}, false}},
          .decoder = {.width = 1024,
                      .heads = 16,
                      .hidden = 4096,
                      .layers = 24,
                      .context = 500,
                      .has_aids = false,
                      .text = {.words = 128},
                      .fine_weight = 1,
                      .blank_text = 0.2,
                      .corruption = 0,
                      .text_masking = 0,
                      .summary_weight = 0,
                      .own_music = 0.5,
                      .music = {144, 500, {}, false},
                      .joint = fine_tuning},
          .captioner = {.text = {.words = 128},
                        .music_share = 0.5,
                        .corruption = 0,
                        .dropout = 0,
                        .training = fine_tuning},
          .sampling = {.top_k = 250,
                       .temperature = 1,
                       .fine_temperature = 1,
                       .music_guidance = 3,
                       .dance_guidance = 3,
                       .fine_guidance = 1,
                       .repetition_penalty = 0,
                       .drone_penalty = 0},
          .augmentation = {.rescaled = 0, .calmed = 0, .other_arms = 0, .prompted = 0.5, .word_noise = 0}};
}

void validate(const Config& config) {
  require_range("tokens.rate", config.tokens.rate, 1, 240);
  require_range("tokens.levels", config.tokens.levels, 1, 16);
  require_range("tokens.codes", config.tokens.codes, 2, 16384);
  require_range("tokens.width", config.tokens.width, 2, 2048);

  require_range("audio.bands", config.audio.bands, 8, 256);
  validate_coder("audio.coder", config.audio.coder);
  require_multiple("audio.coder.fold", config.audio.coder.fold, "2", 2);
  require_range("audio.transposed", config.audio.transposed, 0, 1);
  validate_training("audio.training", config.audio.training);

  if (config.motion.layout != "stage" && config.motion.layout != "hml263")
    throw Error("the setting 'motion.layout' must be \"stage\" or \"hml263\"");
  validate_coder("motion.coder", config.motion.coder);
  validate_training("motion.training", config.motion.training);

  validate_decoder(config.decoder, config.tokens.levels);
  if (config.pretrained.t5.empty())
    require_multiple("decoder.text.width", config.decoder.text.width, "'decoder.heads'",
                     config.decoder.heads);

  validate_transformer("captioner.text", config.captioner.text);
  require_range("captioner.text.words", config.captioner.text.words, 2, 512);
  require_range("captioner.music_share", config.captioner.music_share, 0, 1);
  require_range("captioner.corruption", config.captioner.corruption, 0, 1);
  require_range("captioner.dropout", config.captioner.dropout, 0, 0.9);
  validate_training("captioner.training", config.captioner.training, config.decoder.context);
  validate_sampling(config.sampling);
}

}  // namespace terpsi::unimumo
