#pragma once

#include "terpsi/pipeline/phrasing.hpp"

/// What gives a whole dance its form. It only reorders and holds what the model has made.
namespace terpsi {

/// A dance on `clock`, and the ranges of it that words direct. Those are neither changed nor used again.
struct Arrangement {
  Motion& dance;
  const BeatGrid& grid;
  Clock clock;
  const std::vector<Direction>& directions;
};

/// Dances the reprise's source again, fading in and out over a beat.
void bring_back(const Arrangement& arrangement, const Reprise& reprise);

/// The beat of `grid` on which the music closes, at least half a second before the song's end. Nothing if the
/// grid stops short of that, or the song is silent.
std::optional<int> closing_beat(const Song& song, const BeatGrid& grid);

/// Lands on `beat` in the most striking steady pose of the bars before it, and holds that to the end.
void end_on_pose(const Arrangement& arrangement, int beat);

}  // namespace terpsi
