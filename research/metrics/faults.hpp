#pragma once

#include <optional>

#include "core/motion/skeleton/joint_track.hpp"
#include "research/metrics/protocol.hpp"

/// Scores of a clip by itself: sliding, sinking, trembling, freezing and looping. A track may have any frame
/// rate, and must last at least kShortestSeconds. A score that needs more gives nothing.
namespace terpsi::metrics {

inline constexpr double kShortestSeconds = 0.5;

/// EDGE's physical foot contact score: the root accelerating while both feet move. It shrinks as a clip
/// grows, so the corrected protocol takes the mean over pieces of about 5 s.
double physical_foot_contact(const JointTrack& track, Protocol protocol);

/// TM2D's scores, in per cent.
struct Freezing {
  double frames;  ///< PFF: frames in stretches of over 3 s in which no joint reaches 0.015.
  double area;    ///< AUC: the mean of that over the thresholds from 0 to 0.03.
};

/// The paper gives its thresholds in m/s, but may mean metres a frame at 60 fps.
enum class SpeedUnit { kPerSecond, kPerFrame };

std::optional<Freezing> freezing(const JointTrack& track, SpeedUnit unit);

/// The share of one-second windows in which the limbs average under 0.1 m/s about the root.
std::optional<double> frozen_share(const JointTrack& track);

/// The mean speed of kLimbJoints about the root, in m/s.
double limb_speed(const JointTrack& track);

/// Their mean jerk, in m/s³.
double jitter(const JointTrack& track);

/// The mean ground speed in m/s of the stillest ankle or toe, while a foot is down.
double foot_slide(const JointTrack& track);

/// 0 if the body is usually within 0.3 m of that. Otherwise the file has no floor to go by, as in AIST++,
/// and it is taken to be just under the usual height of the lowest joint.
double floor_height(const JointTrack& track);

/// The mean depth in metres of the lowest joint under floor_height().
double floor_penetration(const JointTrack& track);

/// The share of 2 s stretches whose limbs stay within 2 cm of one from 2 to 20 s before, whichever way the
/// body faces.
std::optional<double> repeated_share(const JointTrack& track);

}  // namespace terpsi::metrics
