#pragma once

#include <optional>
#include <vector>

#include "core/motion/clocks/beat_lock.hpp"
#include "research/metrics/protocol.hpp"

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

}  // namespace terpsi::metrics
