#pragma once

#include "terpsi/nn/stage.hpp"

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
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Config, codec, network, sampling, augmentation)

/// Throws, naming the setting, if a value is out of range.
void validate(const Config& config);

}  // namespace terpsi::verve
