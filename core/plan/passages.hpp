#pragma once

#include "core/audio/rhythm.hpp"
#include "core/plan/beat_grid.hpp"

/// A song's sections, levels and silences, in the beats that are danced.
namespace terpsi {

inline constexpr int kPhraseBeats = 8;

/// A section, or what the grid has of it.
struct Passage {
  int first, end;  // beats
  int kind;        // -1 if its opening is not on the grid
  double intensity;
  int lead_in = 0;  // beats before its first full bar, which only the song's first section has
};

std::vector<Passage> passages_on(const BeatGrid& grid, const std::vector<SongSection>& sections);

/// The part of an envelope between two beats; its nearest value if they lie outside the song.
Curve between(const Curve& envelope, const BeatGrid& grid, double from, double to);

/// Whether any of a Stop lies between two beats.
bool has_stop(const Rhythm& rhythm, const BeatGrid& grid, double from, double to);

/// A beat or two of silence is a break, which a dancer rides through. One who `freezes` in stops does not
/// rest in longer ones either.
std::vector<bool> silent_beats(const Rhythm& rhythm, const BeatGrid& grid, bool freezes);

}  // namespace terpsi
