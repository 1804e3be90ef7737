#pragma once

#include "research/capture/reconstruct.hpp"

/// A reconstruction as others want it.
namespace terpsi::capture {

/// The unit vector that points up in the cameras' world, going by level cameras and a dancer who is mostly
/// upright. Within a few degrees of an axis, it is that axis.
Point up_of(const Reconstruction& result);

/// The motion turned so that Y is up, and then as put_on_stage() makes it.
Motion staged(const Reconstruction& result);

/// A .npy of frames x 17 x 3 in the cameras' unit, or a .pkl with AIST++'s `keypoints3d` and
/// `keypoints3d_optim`, and `fps`.
void write_keypoints(const Path& file, const Reconstruction& result);

}  // namespace terpsi::capture
