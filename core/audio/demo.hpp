#pragma once

#include "core/audio/sound.hpp"

namespace terpsi {

inline constexpr double kDemoBpm = 112;

/// 30 seconds of synthesised funk in 4/4: mono, 14 bars from a downbeat at 0 s, the first two without snare.
Sound demo_track(int rate = 44100);

}  // namespace terpsi
