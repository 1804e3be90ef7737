#pragma once

#include <optional>
#include <vector>

#include "terpsi/metrics/joint_track.hpp"
#include "terpsi/metrics/protocol.hpp"

/// How a dance keeps time. Beats are rising seconds from the track's first frame.
namespace terpsi::metrics {

struct MotionBeats {
  Curve speed;                ///< The joints' mean speed in m/s at kScoringFps, as the protocol smooths it.
  std::vector<double> times;  ///< Its dips.
};

MotionBeats motion_beats(const JointTrack& track, Protocol protocol);

/// The mean over `from` of how near a beat of `to` is: a Gaussian of the gap, 3 frames wide at 60 fps.
/// 0 if either has no beats.
double beat_alignment(const std::vector<double>& from, const std::vector<double>& to);

/// What beat_alignment() gives for beats dropped at random between `start` and `end`.
double chance_alignment(double start, double end, const std::vector<double>& to);

struct BeatLock {
  double share;   ///< Of the swings in the limbs' speed, that which recurs once or twice a beat.
  double chance;  ///< The same at four wrong tempos.
};

/// Taken over eight beats at a time; nothing if the track has fewer. Where in the beat the swings fall does
/// not matter.
std::optional<BeatLock> beat_lock(const JointTrack& track, const std::vector<double>& beats);

}  // namespace terpsi::metrics
