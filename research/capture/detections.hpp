#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/error.hpp"
#include "core/motion/skeleton/keypoints.hpp"

namespace terpsi::capture {

/// What a 2D detector found of one dancer in one video.
struct Detections {
  std::string name;  ///< Of its file or folder; empty for one of several in an array.
  /// Frames x 51: pixel x, y and a confidence from 0 to 1 for each keypoint. All are 0 where it is missing.
  Matrix keypoints;
};

struct Recording {
  Path source;
  std::vector<Detections> videos;  ///< In the array's order, or else by name, with numbers counted as such.
  std::optional<double> fps;       ///< If the source tells it.
};

/// Reads an AIST++ pickle, an array of views x frames x keypoints x 3, or a folder with a file or folder of
/// OpenPose, COCO or MMPose JSON for each view, as docs/research/capture.md lists them. Of several people in
/// a view, it follows the largest.
Recording read_recording(const Path& source);

}  // namespace terpsi::capture
