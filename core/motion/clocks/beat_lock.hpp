#pragma once

#include <optional>
#include <vector>

#include "core/motion/skeleton/joint_track.hpp"

/// Beats are rising seconds from the track's first frame.
namespace terpsi::metrics {

struct BeatLock {
  double share;   ///< Of the swings in the limbs' speed, that which recurs once or twice a beat.
  double chance;  ///< The same at four wrong tempos.
};

/// Taken over eight beats at a time; nothing if the track has fewer. Where in the beat the swings fall does
/// not matter.
std::optional<BeatLock> beat_lock(const JointTrack& track, const std::vector<double>& beats);

}  // namespace terpsi::metrics
