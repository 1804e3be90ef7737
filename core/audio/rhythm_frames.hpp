#pragma once

#include "core/audio/onsets.hpp"
#include "core/audio/rhythm.hpp"

namespace terpsi {

/// All that track_rhythm() needs of the sound, in a small part of its size.
struct RhythmFrames {
  Attacks attacks;
  Matrix envelope;  ///< One column.
  Matrix chroma;
};

/// The power at kEnvelopeFps.
Curve envelope_of(Samples samples);

Rhythm rhythm_of(const RhythmFrames& frames, double seconds, const RhythmHints& hints);

}  // namespace terpsi
