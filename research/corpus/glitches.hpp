#pragma once

#include "core/motion/clocks/clock.hpp"

namespace terpsi {

/// The beats in which a captured `motion` jumps from one frame to the next as no body can, rising.
std::vector<int> glitched_beats(const Motion& motion, const BeatMap& beats);

}  // namespace terpsi
