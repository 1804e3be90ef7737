#pragma once

#include "terpsi/audio/decode.hpp"
#include "terpsi/audio/feature_set.hpp"
#include "terpsi/audio/rhythm.hpp"

namespace terpsi {

/// What terpsi hears in a piece of music.
struct Song {
  double seconds = 0;
  Rhythm rhythm;
  Matrix features;  ///< Frames x columns of `feature_set`, at its rate.
  FeatureSet feature_set = FeatureSet::kFact35;
};

/// `sound` is mono at kSampleRate.
Song analyze(const Sound& sound, const RhythmHints& hints = {});
Song analyze(const Sound& sound, const RhythmHints& hints, FeatureSet set);

/// Decodes and analyses a file.
Song analyze(const Path& file, const RhythmHints& hints = {}, const Reporter& report = report_nothing);
Song analyze(const Path& file, const RhythmHints& hints, const Reporter& report, FeatureSet set);

}  // namespace terpsi
