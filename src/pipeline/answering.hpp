#pragma once

#include "terpsi/audio/rhythm.hpp"
#include "terpsi/corpus/beat_grid.hpp"

namespace terpsi {

/// Conditions::accents for so many frames of `clock`: a hold for each of the song's stops, its hits, and
/// surges where it is busier or sparser than usual.
Matrix accents_for(const Rhythm& rhythm, const BeatGrid& grid, Clock clock, long frames);

}  // namespace terpsi
