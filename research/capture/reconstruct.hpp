#pragma once

#include "core/base/progress.hpp"
#include "core/motion/retargeting/keypoint_fit.hpp"
#include "research/capture/views.hpp"

/// From several views of a dancer to SMPL motion, as AIST++ was made.
namespace terpsi::capture {

struct ReconstructOptions {
  double fps = 60;             ///< Of the videos.
  bool fixed_cameras = false;  ///< Take the cameras as they are.
  bool fixed_timing = false;   ///< The same for the views' lags.
  std::string
      time_of;  ///< The camera whose frames the result keeps. By default it is the one with the middle lag.
};

/// All of it is in the axes of the given cameras.
struct Reconstruction {
  std::vector<View> views;  ///< With refined cameras, their lags, and left and right mended.
  Matrix triangulated;  ///< Frames x 51 in the cameras' unit, each frame by itself; NaN where views disagree.
  Matrix keypoints;     ///< The same, smooth, without gaps, and with bones of constant length.
  KeypointFit fit;      ///< The body through those. Its `scale` takes its metres to the cameras' unit.
};

/// Refines the cameras, triangulates, and fits the body. Throws as require_views() does, and if no two views
/// ever see some limb. Time grows in proportion to the frames.
Reconstruction reconstruct(const std::vector<View>& views, const ReconstructOptions& options = {},
                           const Reporter& report = report_nothing);

}  // namespace terpsi::capture
