#pragma once

#include "core/base/random.hpp"
#include "core/plan/conditions.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi {

/// Lays `action` over the range of `direction` in `dance`, fading in and out, and as often as it fits.
/// On the beat clock each repetition lasts whole beats and has its accent on one. A range that is far too
/// short is made longer. The range may reach past either end of `dance`, whose frame 0 is on a beat.
void act_out(Motion& dance, const Motion& action, Clock clock, Direction& direction, Random& random);

}  // namespace terpsi
