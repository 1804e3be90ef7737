#pragma once

#include <cmath>

#include "research/capture/views.hpp"

namespace terpsi::capture {

/// One keypoint in one picture.
struct Sighting {
  Pixel pixel = Pixel::Zero();
  double confidence = 0;

  /// Below this, detectors give a place for what they cannot see.
  explicit operator bool() const { return confidence >= 0.15; }
};

/// Nothing, for a frame that does not exist.
inline Sighting sighting_in(const Matrix& keypoints, Index frame, Index keypoint) {
  if (frame < 0 || frame >= keypoints.rows()) return {};
  return {keypoints.block<1, 2>(frame, 3 * keypoint).cast<double>(), keypoints(frame, 3 * keypoint + 2)};
}

/// The view's own frame that is nearest in time to the dance's `frame`.
inline Index own_frame(const View& view, Index frame) {
  return frame - nearest_index(view.lag);
}

/// How much later than the dance's frame that is, in frames.
inline double lateness(const View& view) {
  return view.lag - std::round(view.lag);
}

inline Sighting sighting_at(const View& view, Index frame, Index keypoint) {
  return sighting_in(view.keypoints, own_frame(view, frame), keypoint);
}

/// Of a track of 3D keypoints, frames x 51.
inline Point point_in(const Matrix& track, Index frame, Index keypoint) {
  return track.block<1, 3>(frame, 3 * keypoint).cast<double>();
}

/// Per frame.
inline Point velocity_in(const Matrix& track, Index frame, Index keypoint) {
  const Index before = std::max<Index>(0, frame - 1);
  const Index after = std::min(track.rows() - 1, frame + 1);
  return (point_in(track, after, keypoint) - point_in(track, before, keypoint)) /
         std::max<Index>(1, after - before);
}

}  // namespace terpsi::capture
