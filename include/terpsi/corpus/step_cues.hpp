#pragma once

#include "terpsi/corpus/examples.hpp"
#include "terpsi/corpus/step_trail.hpp"

/// What a model that dances a step at a time is told about each step, and the lessons that it learns from.
namespace terpsi {

/// What is asked of one step, beyond the beat, the phrase's energy and the holds. Any of it may be left open.
struct StepWishes {
  std::optional<Traits> traits;
  std::optional<Bearing> goal;  ///< Where the phrase is to end.
  bool has_rhythm = true;       ///< The groove, the hits and the surges.

  /// With nothing but the goal.
  [[nodiscard]] StepWishes plain() const { return {{}, goal, false}; }
};

inline constexpr long kStepCueColumns = kCueColumns + kTraitCount + 37;
/// The first so many of those tell only the time, and go with the history.
inline constexpr long kStepTimeColumns = kEnergyCue;

/// For the step of `frames` frames from `first`, which the dancer starts at `bearing`.
RowVector step_cues(const Conditions& conditions, long first, long frames, const Bearing& bearing,
                    const StepWishes& wishes);

/// The direction that covers `frame`, or null.
const Direction* direction_at(const Conditions& conditions, long frame);
/// The phrase that covers `frame`, unless a direction reaches into it. Null otherwise.
const PhraseSpan* undirected_phrase_at(const Conditions& conditions, long frame);

struct LessonOptions {
  double slip = 0;     ///< The most that codes are disturbed by, over their size, before the dance goes on.
  double dropout = 0;  ///< The chance that each kind of wish is left open.
  double blur = 0;     ///< The deviation of the noise on traits.
};

/// A row for each step of an example but its first.
struct StepLesson {
  Matrix history, cues;
  Matrix echoes;            ///< StepTrail::kEchoes rows a step.
  Matrix codes;             ///< The answers. After a slip, they lead back to the example.
  Matrix poses;             ///< The tracks of each step's last frame.
  std::vector<int> styles;  ///< -1 where it is left open.
  float slip = 0;
};

StepLesson lesson_from(const StepCodec& codec, const Example& example, const LessonOptions& options,
                       Random& random);

/// `motion` turned into codes and back, without its first step and any last short one.
Motion through_steps(const StepCodec& codec, const Motion& motion);

}  // namespace terpsi
