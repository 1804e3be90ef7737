#pragma once

#include "core/plan/phrasing.hpp"

/// What gives a whole dance its form. It only reorders, mirrors and holds what the model has made.
namespace terpsi {

/// A dance on `clock`, and the ranges of it that words direct. Those are neither changed nor used again.
struct Arrangement {
  Motion& dance;
  const BeatGrid& grid;
  Clock clock;
  const std::vector<Direction>& directions;
};

/// Dances the reprise's source again, fading in and out over a beat. It starts later or ends sooner where
/// the poses at a fade are too unlike.
void bring_back(const Arrangement& arrangement, const Reprise& reprise);

/// The beat of `grid` on which the music closes, at least half a second before the song's end. Nothing if the
/// grid stops short of that, or the song is silent.
std::optional<int> closing_beat(const Song& song, const BeatGrid& grid);

/// Lands on `beat` in the most striking steady pose of the bars before it, and holds that to the end.
void end_on_pose(const Arrangement& arrangement, int beat);

/// What sort of pose is looked for.
enum class Ending { kHandsOut, kOneArmUp, kWide, kLow, kLeaning, kHandsIn };
inline constexpr int kEndings = 6;

/// The same as end_on_pose(), which ends with the hands out.
void end_in_manner(const Arrangement& arrangement, int beat, Ending ending);

}  // namespace terpsi
