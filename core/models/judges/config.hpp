#pragma once

#include "core/nn/settings.hpp"

/// The defaults are the `small` presets.
namespace terpsi::judges {

struct PredictorConfig {
  int width = 256;
  int layers = 2;
  int guess_width = 128;
  int guesses = 50;
  int rivals = 16;  ///< The guesses drawn for an example. Only the nearest learns, which keeps them apart.
  int waves = 6;    ///< Sine waves that make up a guess's path.
  double dropout = 0.1;
  int batch = 96;
  nn::Schedule schedule = {.steps = 8000, .warmup = 200, .learning_rate = 1.5e-3, .weight_decay = 0.1};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(PredictorConfig, width, layers, guess_width, guesses, rivals,
                                                waves, dropout, batch, schedule)

struct EvaluatorConfig {
  int width = 128;
  int layers = 2;  ///< Of the motion encoder, after two that each halve the rate.
  int text_layers = 1;
  int text_words = 20;  ///< Of a longer text, only so many are read.
  int embedding = 32;
  double temperature = 0.1;
  double dropout = 0.15;
  double word_noise = 0.2;  ///< See Augmentation.
  int batch = 48;
  nn::Schedule schedule = {.steps = 2500, .warmup = 100, .learning_rate = 1.5e-3, .weight_decay = 0.1};
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(EvaluatorConfig, width, layers, text_layers, text_words,
                                                embedding, temperature, dropout, word_noise, batch, schedule)

}  // namespace terpsi::judges
