#pragma once

#include "core/nn/settings.hpp"

namespace terpsi::unimumo {

// The defaults are the `small` preset. Model files store every value; one that an older file lacks takes the
// default, so a default that is added must leave such a model as it was.

/// Hugging Face folders. Where one is empty, that part is trained from nothing.
struct PretrainedConfig {
  std::string encodec, musicgen, t5;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(PretrainedConfig, encodec, musicgen, t5)

/// Music and motion share them.
struct TokenConfig {
  int rate = 8;  ///< A second; on the beat clock, at 120 BPM.
  int levels = 4;
  int codes = 512;
  int width = 16;  ///< Of a code.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(TokenConfig, rate, levels, codes, width)

struct TrainingConfig {
  int batch = 1;
  int tokens = 2;  ///< Of each example.
  nn::Schedule schedule;
  bool orthogonal = true;  ///< See nn::Stage.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(TrainingConfig, batch, tokens, schedule, orthogonal)

struct CoderConfig {
  int fold = 4;                     ///< Rows of features to a token.
  std::vector<int> widths = {192};  ///< The encoder's stages; the decoder has them in reverse.
  int encoder_blocks = 2;           ///< In each stage.
  int decoder_blocks = 4;
  int dilation = 1;  ///< From block to block, by this factor.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(CoderConfig, fold, widths, encoder_blocks, decoder_blocks,
                                                dilation)

/// The spectrogram codec, which takes EnCodec's place.
struct AudioConfig {
  int bands = 128;
  CoderConfig coder;
  double commitment = 0.1;
  double detail_weight = 1;  ///< Of the errors in the steps from frame to frame and from band to band.
  double transposed = 0.5;   ///< The share of excerpts, in every stage, that move by up to two semitones.
  TrainingConfig training = {32, 24, {3000, 100, 2e-3, 0.01}};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(AudioConfig, bands, coder, commitment, detail_weight,
                                                transposed, training)

struct MotionConfig {
  std::string layout = "stage";  ///< Or "hml263", whose loss is the features' squared error alone.
  CoderConfig coder;
  double commitment = 0.1;
  double position_weight = 10;  ///< Per metre, beside the L1 loss on normalised features.
  double velocity_weight = 40;  ///< Per metre a frame.
  TrainingConfig training = {16, 32, {8000, 100, 2e-3, 0.01}};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(MotionConfig, layout, coder, commitment, position_weight,
                                                velocity_weight, training)

/// Without T5, the reader's and the captioner's own transformers.
struct TextConfig {
  int width = 64;
  int heads = 4;
  int hidden = 128;
  int layers = 1;
  int words = 14;  ///< The most that it reads or writes. With T5, they are its pieces.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(TextConfig, width, heads, hidden, layers, words)

struct DecoderConfig {
  int width = 192;
  int heads = 4;
  int hidden = 512;
  int layers = 4;
  int context = 64;  ///< The most tokens of each stream that it sees.
  /// What MusicGen lacks and a small model needs: a bias by distance, tables that are built on the codes, the
  /// cues, and each text's summary in the input.
  bool has_aids = true;
  TextConfig text;
  double music_weight = 0.85;  ///< Of the loss; motion has the rest.
  double fine_weight = 0.5;    ///< Of each level after the first, beside 1 for that.
  double blank_text = 0.15;    ///< How often each stream loses its texts, for guidance.
  double corruption = 0.1;     ///< The share of input tokens that are swapped for a nearby code.
  /// The mean share of input tokens that are hidden within an action, which they would give away.
  double text_masking = 0.25;
  double summary_weight = 0.3;  ///< Of the loss on predicting tokens from their text alone.
  double own_music = 0.05;      ///< See PairSampler.
  TrainingConfig music = {16, 64, {600, 100, 2e-3, 0.05}};
  TrainingConfig joint = {12, 64, {8500, 100, 2e-3, 0.05}};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(DecoderConfig, width, heads, hidden, layers, context,
                                                has_aids, text, music_weight, fine_weight, blank_text,
                                                corruption, text_masking, summary_weight, own_music, music,
                                                joint)

struct CaptionerConfig {
  TextConfig text = {.width = 96, .hidden = 192, .layers = 2, .words = 28};
  double music_share = 0.3;  ///< Of the batches.
  double corruption = 0.15;
  double dropout = 0.1;  ///< Of the features.
  TrainingConfig training = {16, 40, {3000, 100, 1e-3, 0.05}};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(CaptionerConfig, text, music_share, corruption, dropout,
                                                training)

struct SamplingConfig {
  int top_k = 100;
  double temperature = 0.7;
  double fine_temperature = 0.4;  ///< For levels after the first.
  /// How far the logits are pushed on from what a blank text gives, past what the words give.
  double music_guidance = 1;
  double dance_guidance = 1;  ///< The same for a dance's style,
  double text_guidance = 3;   ///< and for an action.
  double fine_guidance = 0;   ///< The share of each that levels after the first get.
  /// Taken off the logits of recent motion tokens where phrases change, and within actions.
  double repetition_penalty = 2;
  /// Taken off the logit of a music token for each time, past the fifth, that it is among the last sixteen.
  /// Without it the music can come to rest on one chord.
  double drone_penalty = 0.7;
  double sharpening = 0.5;  ///< Of a spectrogram's peaks, which the codec blurs.
  int phase_rounds = 32;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SamplingConfig, top_k, temperature, fine_temperature,
                                                music_guidance, dance_guidance, text_guidance, fine_guidance,
                                                repetition_penalty, drone_penalty, sharpening, phase_rounds)

struct Config {
  PretrainedConfig pretrained;
  TokenConfig tokens;
  AudioConfig audio;
  MotionConfig motion;
  DecoderConfig decoder;
  CaptionerConfig captioner;
  SamplingConfig sampling;
  Augmentation augmentation = {.prompted = 0.45};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Config, pretrained, tokens, audio, motion, decoder, captioner, sampling,
                                   augmentation)

/// The published sizes, rates and losses, for a corpus that counts in seconds.
Config paper_config();

/// Throws, naming the setting, if a value is out of range.
void validate(const Config& config);

}  // namespace terpsi::unimumo
