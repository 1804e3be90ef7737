#pragma once

#include "core/audio/onsets.hpp"
#include "core/audio/rhythm.hpp"

/// What happens in a song beyond its pulse. Each sound is judged against the bars around it, so none of this
/// depends on overall loudness or on what the sound is. `beats` gives only the length of a beat.
namespace terpsi {

std::vector<Stop> find_stops(const Onsets& onsets, const Beats& beats);
std::vector<Hit> find_hits(const Onsets& onsets, const Beats& beats);
/// Rhythm::busyness, for so many frames.
Curve busyness_of(const Onsets& onsets, const Beats& beats, Index frames);

}  // namespace terpsi
