#pragma once

#include "core/motion/clocks/clock.hpp"

namespace terpsi {

/// The steady beat that a dance was most likely made to, from its first two minutes. Unlike guess_beats() it
/// also heeds how the body bobs, and where in the beat real dancers do each. The tempo is `bpm` if that is
/// given, and else 70 to 140; a motion that is short or still gets 120.
BeatMap dance_beats(const Motion& motion, std::optional<double> bpm);

}  // namespace terpsi
