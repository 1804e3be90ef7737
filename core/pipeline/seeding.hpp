#pragma once

#include "core/pipeline/dance.hpp"
#include "core/plan/beat_grid.hpp"

namespace terpsi {

/// The options' seed motion, or else one that kSeedingModel dances in the style of the `first` phrase.
Motion seed_for(const Model& model, const Song& song, const DanceOptions& options, const BeatGrid& grid,
                const Phrase& first, const Reporter& report);

/// A dance on the model's clock that opens with `seed` at `start` seconds of `beats`, and goes on from as
/// much of it as the model reads. The seed is on the floor, and keeps its own speed and facing.
Motion dance_from(const Model& model, Conditions conditions, const Motion& seed, const BeatMap& beats,
                  double start, const Sampling& sampling, Random& random);

}  // namespace terpsi
