#pragma once

#include "core/base/signal.hpp"

namespace terpsi {

/// One value per second of sound.
struct TempoCurve {
  Curve periods;  ///< The beat's length in onset frames.
  Curve clarity;  ///< How well the accents repeat at that length: about 0 for noise, 1 for a metronome.
};

/// Follows the tempo through `accent` (at kOnsetFps). Drift is cheap; a jump must be borne out for a while.
TempoCurve follow_tempo(const Curve& accent);

}  // namespace terpsi
