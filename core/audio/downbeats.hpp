#pragma once

#include <vector>

#include "core/audio/onsets.hpp"

namespace terpsi {

/// Each beat's place in a bar of three or four, 1 for a downbeat. `chroma` is at 60 fps.
std::vector<int> places_in_bar(const std::vector<double>& beat_times, const Onsets& onsets,
                               const Matrix& chroma);

}  // namespace terpsi
