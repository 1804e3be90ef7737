#pragma once

#include "core/nn/settings.hpp"

/// The defaults are the `small` preset. Model files store every value; one that an older file lacks takes
/// the default, so a default that is added must leave such a model as it was.
namespace terpsi::verve {

/// See StepCodec.
struct CodecConfig {
  int frames = 8;  ///< In a step.
  int pose_components = 52;
  int code_width = 160;
  int examples = 2500;  ///< Of 16 steps each, that it is fitted to.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(CodecConfig, frames, pose_components, code_width, examples)

struct NetworkConfig {
  int memory_width = 128;  ///< The memory is a causal transformer over the steps so far.
  int memory_layers = 2;
  int memory_window = 16;  ///< Earlier steps that each of its layers sees.
  int heads = 4;
  int width = 320;  ///< Of the trunk, which reads the memory and the cues, and of the flow.
  int hidden = 640;
  int trunk_layers = 3;
  int flow_layers = 3;
  int text_width = 64;
  int text_words = 10;  ///< Of a longer text, only so many are read.
  int batch = 40;
  int example_steps = 40;
  nn::Schedule schedule = {.steps = 8000, .warmup = 100, .learning_rate = 3e-3, .weight_decay = 0.08};
  double slip = 0.35;  ///< These three are LessonOptions.
  double dropout = 0.12;
  double blur = 0.35;
  double blank_text = 0.1;  ///< The share of directions that lose their words, for `text_guidance`.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(NetworkConfig, memory_width, memory_layers, memory_window,
                                                heads, width, hidden, trunk_layers, flow_layers, text_width,
                                                text_words, batch, example_steps, schedule, slip, dropout,
                                                blur, blank_text)

struct SamplingConfig {
  int steps = 6;                  ///< Of the flow, for each step of the dance.
  double temperature = 0.82;      ///< The deviation of the noise that the flow starts from.
  double text_temperature = 0.8;  ///< In its place within a direction.
  /// How far the expected step is pushed on from one with no style, traits, groove or hits.
  double guidance = 1.15;
  double text_guidance = 2.5;  ///< The same from a blank text, within a direction.
  double side_guidance = 0.5;  ///< And from the words for the other side, where a text names one.
  double slip = 0.02;  ///< How unreliable the model is told that its own steps are; see LessonOptions.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SamplingConfig, steps, temperature, text_temperature,
                                                guidance, text_guidance, side_guidance, slip)

/// What gives the actor a vector for each word piece.
struct ReaderConfig {
  std::string teacher;    ///< The folder of a BERT model. With none, words are learnt from the corpus alone.
  int teacher_width = 1;  ///< Set from that.
  bool is_distilled = true;  ///< If not, the teacher itself reads, and its folder is needed to make motion.
  int width = 128;
  int heads = 4;
  int layers = 2;
  int most_pieces = 46;  ///< Of a longer text, only so many are read.
  int batch = 48;
  nn::Schedule schedule = {.steps = 500, .warmup = 20, .learning_rate = 4e-3, .weight_decay = 0};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(ReaderConfig, teacher, teacher_width, is_distilled, width,
                                                heads, layers, most_pieces, batch, schedule)

struct ActorConfig {
  int layers = 5;  ///< With 0 there is no actor, and the network that dances learns the words itself.
  int width = 256;
  int hidden = 512;
  int heads = 4;
  int text_width = 128;
  int text_layers = 2;
  int batch = 160;  ///< Scenes.
  nn::Schedule schedule = {.steps = 4000, .warmup = 60, .learning_rate = 4e-3, .weight_decay = 0.05};
  double noise_centre = 1.2;  ///< The mean logarithm of the noise's deviation in training.
  double blank_text = 0.1;    ///< The share of scenes that lose their text, for guidance.
  double stray_words = 0.12;  ///< The share of texts that gain any one word piece.
  double word_blur = 0.25;    ///< The deviation of the noise on the reader's vectors.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(ActorConfig, layers, width, hidden, heads, text_width,
                                                text_layers, batch, schedule, noise_centre, blank_text,
                                                stray_words, word_blur)

/// How the actor is sampled.
struct ActingConfig {
  int steps = 32;  ///< With fewer, swings such as a wave come out small.
  double temperature = 1.05;
  double eta = 0.5;             ///< How much of the noise is drawn anew in each step.
  double least_noise = 0.1;     ///< Its deviation in the last.
  double guidance = 1;          ///< How far a scene is pushed on from one with no text,
  double side_guidance = 0.75;  ///< and from one with the text for the other side.
  double guided_noise = 1.2;    ///< Guidance fades out below this deviation.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(ActingConfig, steps, temperature, eta, least_noise, guidance,
                                                side_guidance, guided_noise)

struct Config {
  CodecConfig codec;
  NetworkConfig network;
  SamplingConfig sampling;
  Augmentation augmentation = {.rescaled = 0.35,
                               .calmed = 0.06,
                               .other_arms = 0.12,
                               .other_music = 0,
                               .prompted = 0.25,
                               .continued = 0.7,
                               .pulsed = 0.4,
                               .paused = 0.2,
                               .struck = 0.12,
                               .bold = 0.35};
  // These count only in a model with ModelSpec::word_pieces.
  ReaderConfig reader;
  ActorConfig actor;
  ActingConfig acting;
  SceneMix scenes;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Config, codec, network, sampling, augmentation, reader, actor,
                                                acting, scenes)

/// Throws, naming the setting, if a value is out of range.
void validate(const Config& config);

}  // namespace terpsi::verve
