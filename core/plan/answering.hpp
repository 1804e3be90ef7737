#pragma once

#include "core/audio/rhythm.hpp"
#include "core/plan/beat_grid.hpp"

namespace terpsi {

/// Conditions::accents for so many frames of `clock`: a hold for each of the song's stops, its hits, and
/// surges where it is busier or sparser than usual.
Matrix accents_for(const Rhythm& rhythm, const BeatGrid& grid, Clock clock, Index frames);

}  // namespace terpsi
