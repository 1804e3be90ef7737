#pragma once

#include "research/capture/sighting.hpp"

namespace terpsi::capture {

/// Where the dancer is, how large, and how well seen.
struct Scene {
  Point centre;
  double scale;  ///< The world's units in a metre.
  double noise;  ///< As scatter_of() gives it, but in metres.

  /// The solvers count in metres from the centre, whatever the world's unit and origin.
  [[nodiscard]] Point to_metres(const Point& point) const { return (point - centre) / scale; }
  [[nodiscard]] Point to_world(const Point& metres) const { return centre + scale * metres; }

  /// Turns pixels of error into deviations.
  [[nodiscard]] double weight_of(const Sighting& seen, const Camera& camera, const Point& point) const {
    return seen.confidence / (noise * scale * camera.magnification_at(point));
  }
};

/// Past this many deviations, a detection is more likely wrong than unlucky.
inline constexpr double kOutlierDeviations = 2.5;

/// Metres. Not even exact keypoints are trusted further, nor exact cameras.
inline constexpr double kLeastNoise = 0.002;

/// Goes by medians, so `track` may be a poor one. Throws if it lacks a limb throughout.
Scene scene_of(const std::vector<View>& views, const Matrix& track);

/// triangulate() with the tolerance that the scene's noise calls for.
Matrix robust_track(const std::vector<View>& views, const Scene& scene);

/// Without gaps, wild points or jitter: good to start from and to take speeds from, but blurred.
Matrix steadied(const Matrix& track, double fps);

}  // namespace terpsi::capture
