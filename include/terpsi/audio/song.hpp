#pragma once

#include <memory>

#include "terpsi/audio/decode.hpp"
#include "terpsi/audio/feature_set.hpp"
#include "terpsi/audio/rhythm.hpp"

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
Matrix read_given_features(const Path& file, long columns);

/// `frames` x `channels` interleaved samples at `rate` Hz, as analyze() takes them. Throws if they are past
/// the limits, or not numbers.
Sound for_analysis(const float* samples, std::size_t frames, int channels, int rate);

/// `sound` is mono at kSampleRate.
Song analyze(const Sound& sound, const RhythmHints& hints = {});
Song analyze(const Sound& sound, const RhythmHints& hints, FeatureSet set);

/// Decodes and analyses a file.
Song analyze(const Path& file, const RhythmHints& hints = {}, const Reporter& report = report_nothing);
Song analyze(const Path& file, const RhythmHints& hints, const Reporter& report, FeatureSet set);

}  // namespace terpsi
