#pragma once

#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

/// How unlike two poses look, wherever they stand: the mean distance between their joints, in metres.
float pose_distance(const Pose& one, const Pose& other);

/// Scales every joint's swing about its mean rotation, and the root's travel, by `gain`. The feet stay on the
/// floor.
void rescale(Motion& motion, float gain);

/// Takes the arms from `other`, which has the same number of frames.
void replace_arms(Motion& motion, const Motion& other);

/// Adds `next` to the end of `motion`. Their difference at the seam is spread over `ease_frames` on each
/// side.
void append_smoothly(Motion& motion, Motion next, Index ease_frames);

/// Blends `over` into `motion` from frame `first` on, by `weights`, which rise from 0 to 1 and fall again.
/// The root follows the blend of their steps. Frames that `motion` lacks are passed over.
void overlay(Motion& motion, const Motion& over, Index first, const Curve& weights);

}  // namespace terpsi
