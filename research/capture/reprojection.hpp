#pragma once

#include "core/base/json.hpp"
#include "research/capture/reconstruct.hpp"

/// How well a reconstruction, seen through its cameras, lies on the detections.
namespace terpsi::capture {

/// Over the detections with a confidence above 0.5. The means are NaN if there is none.
struct Agreement {
  Index detections = 0;
  double mpjpe = 0;  ///< MPJPE-2D: the mean distance in pixels.
  double pckh = 0;   ///< PCKh@0.5: the share within half a head, which counts as 20 cm on SMPL.
};

struct ViewReport {
  std::string name;
  Agreement keypoints;  ///< Of the 3D keypoints.
  Agreement body;       ///< Of the same points on the fitted body.
  double swapped = 0;   ///< The share of detections whose side was mended.
  double lag = 0;       ///< Frames; see View.
  double turned = 0;    ///< Degrees from the given camera.
  double moved = 0;     ///< Metres from it.
  double zoom = 1;      ///< The focal length over the given one.
};

struct ReprojectionReport {
  std::vector<ViewReport> views;
  Agreement keypoints, body;  ///< Over all views.
  double unseen = 0;  ///< The share of limb keypoints that no two views agreed on, and that are guessed.
  std::array<double, 2> longest_gap{};  ///< From and to which second that is so for most of them.
  double crossing = 0;   ///< Degrees, up to 90: the widest angle at which two cameras' lines of sight cross.
  double fit_error = 0;  ///< Metres; see KeypointFit.
  double scale = 1;      ///< The same.
};

/// `given` are the views that `result` was made from.
ReprojectionReport measure_reprojection(const Reconstruction& result, const std::vector<View>& given);

/// Whether so few detections agree with the result that it is no likeness of the dance.
bool is_failure(const ReprojectionReport& report);

/// What the user should look into, a sentence each.
std::vector<std::string> warnings_about(const ReprojectionReport& report);

std::string as_table(const ReprojectionReport& report);
Json as_json(const ReprojectionReport& report);

/// A PNG with a row for each view.
void write_reprojection(const Path& file, const Reconstruction& result, const std::string& title);

}  // namespace terpsi::capture
