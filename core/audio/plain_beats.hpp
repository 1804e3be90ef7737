#pragma once

#include <functional>

#include "core/base/signal.hpp"

/// librosa's tempogram and beats, quirks included, because the published feature sets contain them.
/// track_rhythm() is better.
namespace terpsi {

/// Calls `visit(frame, lags)` with the autocorrelation of the `window` frames of onset `strength` around
/// each frame, scaled to start at 1.
void for_each_tempo_frame(const Curve& strength, int window,
                          const std::function<void(Index, const Curve&)>& visit);

/// 1 at each beat, at one tempo near `start_bpm` for the whole track.
Curve beat_flags(const Curve& strength, double fps, double start_bpm = 120);

}  // namespace terpsi
