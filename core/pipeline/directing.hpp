#pragma once

#include "core/base/progress.hpp"
#include "core/models/model.hpp"
#include "core/plan/beat_grid.hpp"
#include "core/text/prompt.hpp"

namespace terpsi {

/// A prompt in a model's own words. "Jump, then spin" is two steps, unless the model knows "then".
struct ReadPrompt {
  struct Step {
    std::vector<int> words, mirror_words;  ///< As in Direction.
    std::string text;
  };

  Prompt prompt;
  std::vector<Step> steps;
};

/// Reports the words that the model does not know, with the nearest that it does.
/// Throws if it knows none of a prompt's words, or for what in_order() refuses.
std::vector<ReadPrompt> read_prompts(const Model& model, const std::vector<Prompt>& prompts,
                                     const Reporter& report);

/// The prompts in frames of `clock`, each range on the nearest beats of `grid` and shared evenly by its
/// steps.
std::vector<Direction> directions_for(const std::vector<ReadPrompt>& prompts, const BeatGrid& grid,
                                      Clock clock, double strength);

/// `frames` frames of a dancer who stands in silence at 120 BPM, for directions to fill.
Conditions silence(const ModelSpec& model, Index frames);

/// The paper's baseline for late fusion: makes the motion for `direction` with no music, and puts it in
/// place of that range of `dance`, with a sixth of a second of slerp at either end.
void splice(Motion& dance, const Model& model, const Direction& direction, const Sampling& sampling,
            Random& random);

}  // namespace terpsi
