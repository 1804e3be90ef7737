#pragma once

#include "io/output/output.hpp"

namespace terpsi {

/// Writes one HTML file that plays the performance and needs nothing else. `sound` starts with the motion,
/// and may have no samples.
void write_player_page(const Path& file, const Performance& performance, const Sound& sound);

}  // namespace terpsi
