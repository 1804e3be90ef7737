#pragma once

#include <memory>

#include "core/audio/feature_set.hpp"
#include "core/audio/rhythm.hpp"
#include "core/audio/sound.hpp"
#include "core/base/progress.hpp"

namespace terpsi {

/// What terpsi hears in a piece of music.
struct Song {
  double seconds = 0;
  Rhythm rhythm;
  Matrix features;                               ///< Frames x columns of `feature_set`, at its rate.
  FeatureSet feature_set = FeatureSet::kFact35;  ///< For kGiven, analyze() leaves `features` to the caller.
  std::shared_ptr<const Sound> sound;  ///< Mono at kSampleRate, for a model that hears the sound itself.

  [[nodiscard]] double feature_fps() const;
};

/// Precomputed features: an npy file of frames x `columns`, or of any width if that is 0.
Matrix read_given_features(const Path& file, Index columns);

/// `frames` x `channels` interleaved samples at `rate` Hz, as analyze() takes them. Throws if they are past
/// the limits, or not numbers.
Sound for_analysis(const float* samples, std::size_t frames, int channels, int rate);

/// `sound` is mono at kSampleRate.
Song analyze(const Sound& sound, const RhythmHints& hints = {});
Song analyze(const Sound& sound, const RhythmHints& hints, FeatureSet set);
/// The same without a copy of the sound.
Song analyze_shared(const std::shared_ptr<const Sound>& sound, const RhythmHints& hints, FeatureSet set);

}  // namespace terpsi
