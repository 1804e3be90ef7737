#pragma once

#include "core/plan/step_cues.hpp"
#include "research/corpus/examples.hpp"

namespace terpsi {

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
