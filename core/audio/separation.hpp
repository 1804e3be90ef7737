#pragma once

#include <vector>

#include "core/audio/spectrum.hpp"

namespace terpsi {

/// The sustained part of a sound, by Fitzgerald's median filters with soft masks, as librosa sets them.
/// The percussive part is what is left.
std::vector<float> harmonic_part(Samples samples);

}  // namespace terpsi
