#pragma once

#include "research/capture/camera.hpp"
#include "research/capture/detections.hpp"

namespace terpsi::capture {

/// A camera and what it saw.
struct View {
  Camera camera;
  Matrix keypoints;  ///< As in Detections.
  double lag = 0;    ///< In frames: its frame n shows the dance's frame n + lag.
};

struct PairingOptions {
  std::vector<std::string> only;  ///< The names of the cameras to use; by default all.
  bool trim = false;              ///< Cut all views to the shortest, where their lengths differ.
};

/// Gives each video the camera that it is named after, or else the one in the same place of the list.
/// Throws if there is one view, if their count is not the cameras', or if they differ in length.
std::vector<View> pair_views(const Recording& recording, const std::vector<Camera>& cameras,
                             const PairingOptions& options = {});

/// Throws unless there are two or more views of one length, whose keypoints lie within their pictures.
void require_views(const std::vector<View>& views);

}  // namespace terpsi::capture
