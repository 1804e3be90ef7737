#pragma once

#include <optional>

#include "terpsi/audio/song.hpp"
#include "terpsi/base/random.hpp"
#include "terpsi/corpus/beat_grid.hpp"
#include "terpsi/corpus/conditions.hpp"
#include "terpsi/corpus/styles.hpp"

namespace terpsi {

/// Divides all of `grid` into phrases of about two bars, and asks of each as much energy as its music has:
/// less where it is quiet or has no beat, and none in silence.
/// `style` is an index into `styles`; without one, styles that suit the tempo take turns.
std::vector<Phrase> plan_phrases(const Rhythm& rhythm, const BeatGrid& grid, const std::vector<Style>& styles,
                                 std::optional<int> style, Random& random);

/// The song and its phrases as a model on `clock` takes them.
Conditions conditions_for(const Song& song, const BeatGrid& grid, const std::vector<Phrase>& phrases,
                          Clock clock);

}  // namespace terpsi
