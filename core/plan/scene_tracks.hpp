#pragma once

#include "core/motion/editing/action_kinds.hpp"
#include "core/motion/layouts/step_codec.hpp"

/// A Scene as the numbers that a network takes and gives.
namespace terpsi {

/// A short motion and its text, for a model that acts.
struct Scene {
  static constexpr double kFps = 16;
  static constexpr Index kStepFrames = 4;  ///< Its length is a multiple of this.
  static constexpr Index kMostFrames = 160;

  Motion motion;
  std::string text;
  Span span = Span::kFree;
  bool leaves_legs_free = false;
};

/// Frames x the codec's tracks, which are 0 for standing at ease and about 1 in a lively dance. The root has
/// its speeds of turning and travel in place of their sums, so a scene may start anywhere.
Matrix scene_tracks(const StepCodec& codec, const Motion& motion);
/// The inverse, at Scene::kFps. It starts at the origin, facing front.
Motion scene_motion(const StepCodec& codec, const Matrix& tracks);

inline constexpr Index kSceneCueColumns = 19;

/// A row for each step of a scene of so many: its span and length, and how far it has got.
/// An ongoing scene is told only its span, so that it can be of any length.
Matrix scene_cues(Span span, Index steps);

}  // namespace terpsi
