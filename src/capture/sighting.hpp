#pragma once

#include <cmath>

#include "terpsi/capture/views.hpp"

namespace terpsi::capture {

/// One keypoint in one picture.
struct Sighting {
  Pixel pixel = Pixel::Zero();
  double confidence = 0;

  /// Below this, detectors give a place for what they cannot see.
  explicit operator bool() const { return confidence >= 0.15; }
};

/// Nothing, for a frame that does not exist.
inline Sighting sighting_in(const Matrix& keypoints, long frame, long keypoint) {
  if (frame < 0 || frame >= keypoints.rows()) return {};
  return {keypoints.block<1, 2>(frame, 3 * keypoint).cast<double>(), keypoints(frame, 3 * keypoint + 2)};
}

/// The view's own frame that is nearest in time to the dance's `frame`.
inline long own_frame(const View& view, long frame) {
  return frame - std::lround(view.lag);
}

/// How much later than the dance's frame that is, in frames.
inline double lateness(const View& view) {
  return view.lag - std::round(view.lag);
}

inline Sighting sighting_at(const View& view, long frame, long keypoint) {
  return sighting_in(view.keypoints, own_frame(view, frame), keypoint);
}

/// Of a track of 3D keypoints, frames x 51.
inline Point point_in(const Matrix& track, long frame, long keypoint) {
  return track.block<1, 3>(frame, 3 * keypoint).cast<double>();
}

/// Per frame.
inline Point velocity_in(const Matrix& track, long frame, long keypoint) {
  const long before = std::max(0L, frame - 1);
  const long after = std::min(track.rows() - 1, frame + 1);
  return (point_in(track, after, keypoint) - point_in(track, before, keypoint)) /
         std::max(1L, after - before);
}

}  // namespace terpsi::capture
