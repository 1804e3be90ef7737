#pragma once

#include "terpsi/audio/decode.hpp"
#include "terpsi/audio/rhythm.hpp"

namespace terpsi {

/// What terpsi hears in a piece of music.
struct Song {
  double seconds = 0;
  Rhythm rhythm;
  Matrix features;  ///< fact_features(): frames x 35 at 60 fps.
};

/// `sound` is mono at kSampleRate.
Song analyze(const Sound& sound, const RhythmHints& hints = {});

/// Decodes and analyses a file.
Song analyze(const Path& file, const RhythmHints& hints = {}, const Reporter& report = report_nothing);

}  // namespace terpsi
