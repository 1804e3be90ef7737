#pragma once

#include "core/motion/layouts/step_trail.hpp"
#include "core/plan/conditions.hpp"

/// What a model that dances a step at a time is told about each step.
namespace terpsi {

/// What is asked of one step, beyond the beat, the phrase's energy and the holds. Any of it may be left open.
struct StepWishes {
  std::optional<Traits> traits;
  std::optional<Bearing> goal;  ///< Where the phrase is to end.
  bool has_rhythm = true;       ///< The groove, the hits and the surges.

  /// With nothing but the goal.
  [[nodiscard]] StepWishes plain() const { return {{}, goal, false}; }
};

inline constexpr Index kStepCueColumns = kCueColumns + kTraitCount + 37;
/// The first so many of those tell only the time, and go with the history.
inline constexpr Index kStepTimeColumns = kEnergyCue;

/// For the step of `frames` frames from `first`, which the dancer starts at `bearing`.
RowVector step_cues(const Conditions& conditions, Index first, Index frames, const Bearing& bearing,
                    const StepWishes& wishes);

/// The phrase that covers `frame`, unless a direction reaches into it. Null otherwise.
const PhraseSpan* undirected_phrase_at(const Conditions& conditions, Index frame);

}  // namespace terpsi
