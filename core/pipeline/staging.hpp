#pragma once

#include "core/pipeline/arranging.hpp"
#include "core/pipeline/rehearsal.hpp"

/// Puts rehearsed takes into a dance.
namespace terpsi {

/// What the dancer is to be asked for under `slots`, in frames of `clock`.
std::vector<Steer> steers_for(const std::vector<Slot>& slots, const BeatMap& beats, Clock clock);

/// Fades each take in and out, the more slowly the more the poses differ. One that leaves the legs free takes
/// only what it moves. `weight`, 0 to 1, is the most that a take counts. Returns how far the takes have
/// turned all that follows, in radians of yaw().
float lay_in(const Arrangement& arrangement, const std::vector<Slot>& slots, float weight);

/// From `time` on, takes back such a `turn` by the shorter way.
void turn_to_front(const Arrangement& arrangement, double time, float turn);

}  // namespace terpsi
