#pragma once

#include "core/audio/rhythm.hpp"
#include "core/motion/clocks/clock.hpp"

namespace terpsi {

/// The beats that are danced, which training and generation derive from a song's beats in the same way.
struct BeatGrid {
  BeatMap map;                  ///< In the song's seconds.
  std::vector<bool> bar_lines;  ///< Whether each beat starts a bar. The first does.

  [[nodiscard]] int beats() const { return static_cast<int>(bar_lines.size()); }
};

/// A grid that covers `start` to `end` seconds. Gaps in `beats` are filled, their ends are continued at the
/// same tempo, and passages outside about 70 to 140 BPM go at half or double time.
/// With fewer than two beats, the grid is a steady 90 BPM.
BeatGrid beat_grid(const Beats& beats, double start, double end);

}  // namespace terpsi
