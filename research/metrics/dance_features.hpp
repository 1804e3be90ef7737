#pragma once

#include "core/motion/skeleton/joint_track.hpp"
#include "research/metrics/protocol.hpp"

/// The features on which FID and diversity are taken. A track needs at least three frames.
namespace terpsi::metrics {

inline constexpr Index kKineticFeatures = 72;
inline constexpr Index kGeometricFeatures = 32;

/// The published protocols read this many frames of a generated clip, and all of a real one.
inline constexpr Index kPublishedFrames = 1200;

/// For each joint, its mean squared horizontal and vertical speed and its mean acceleration. The published
/// protocols take the rate as 60 fps, and their "acceleration" is about 3540 times the distance from the
/// origin.
Eigen::VectorXd kinetic_features(const JointTrack& track, Protocol protocol);

/// The share of frames in which each of 32 tests of pose and speed holds. The published protocols take the
/// rate as 120 fps, and read the chest in the two tests of a rising wrist.
Eigen::VectorXd geometric_features(const JointTrack& track, Protocol protocol);

struct DanceFeatures {
  Eigen::VectorXd kinetic, geometric;
};

/// Both, after the protocol's resampling, centring or smoothing. It is for the caller to cut the clip.
DanceFeatures dance_features(const JointTrack& track, Protocol protocol);

}  // namespace terpsi::metrics
