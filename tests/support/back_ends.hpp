#pragma once

#include "core/pipeline/dance.hpp"
#include "research/lessons/models.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

inline constexpr double kBackEndGap = 1e-4;

/// The largest difference in any number of any pose: metres of the root, and parts of unit quaternions.
inline double pose_gap(const Motion& one, const Motion& other) {
  if (one.frames() != other.frames() || one.poses.empty()) return INFINITY;
  return (to_pose_rows(one) - to_pose_rows(other)).cwiseAbs().maxCoeff();
}

/// The same dance from a model on the light back end and on LibTorch, as it leaves the model.
inline void expect_back_ends_dance_alike(const std::string& name_or_file, double seconds,
                                         const DanceOptions& wishes = {}) {
  const auto light = load_light_model(name_or_file);
  const Song song = analyze(clicks(steps(0.1, 0.5, 20), 10), {}, light->spec().music_features);
  DanceOptions options = wishes;
  options.duration = seconds;
  options.raw = true;
  options.is_arranged = false;
  const double gap = pose_gap(dance(*light, song, options).motion,
                              dance(*load_trainable_model(name_or_file), song, options).motion);
  testing::Test::RecordProperty(light->spec().name, fmt::format("{:.1e}", gap));
  EXPECT_LT(gap, kBackEndGap) << name_or_file;
}

}  // namespace terpsi::test
