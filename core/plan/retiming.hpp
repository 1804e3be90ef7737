#pragma once

#include "core/audio/song.hpp"
#include "core/motion/clocks/alignment.hpp"

namespace terpsi {

struct RetimeOptions {
  double start = 0;                ///< Seconds into the song.
  std::optional<double> duration;  ///< At most so many seconds are kept.
  bool loops = false;              ///< Repeat the motion to the end of the song, or of `duration`.
  WarpOptions warp;
};

/// align_to_beats() for a song. The result stops where the song does, with a warning. Throws if the song has
/// no beat.
Alignment align_to_song(const Motion& motion, const Song& song, const RetimeOptions& options = {},
                        const Reporter& report = report_nothing);

}  // namespace terpsi
