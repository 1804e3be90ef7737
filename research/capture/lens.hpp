#pragma once

#include "research/capture/camera.hpp"

/// Written for any number type, so that Ceres can take derivatives.
namespace terpsi::capture {

template <typename T>
using Vector2 = Eigen::Matrix<T, 2, 1>;
template <typename T>
using Vector3 = Eigen::Matrix<T, 3, 1>;

/// Where the lens bends the point `ideal` of the plane z = 1 to. `k1` stands in for the camera's own.
template <typename T, typename Coefficient>
Vector2<T> distorted(const Camera& camera, const Vector2<T>& ideal, const Coefficient& k1) {
  const auto& d = camera.distortions;
  const T& x = ideal.x();
  const T& y = ideal.y();
  const T r2 = x * x + y * y;
  const T radial =
      (1.0 + r2 * (k1 + r2 * (d[1] + r2 * d[4]))) / (1.0 + r2 * (d[5] + r2 * (d[6] + r2 * d[7])));
  return {x * radial + 2 * d[2] * x * y + d[3] * (r2 + 2.0 * x * x),
          y * radial + d[2] * (r2 + 2.0 * y * y) + 2 * d[3] * x * y};
}

/// The pixel of a point in the camera's own frame, with its focal length multiplied by `zoom`.
template <typename T, typename Coefficient>
Vector2<T> pixel_of(const Camera& camera, const Vector3<T>& seen, const Coefficient& zoom,
                    const Coefficient& k1) {
  // A point beside or behind the camera lands far outside the picture, and not at infinity or within it.
  const T nearest = 0.1 * sqrt(seen.squaredNorm() + 1e-12);
  const T depth = seen.z() > nearest ? seen.z() : nearest;
  const Vector2<T> bent = distorted(camera, Vector2<T>(seen.x() / depth, seen.y() / depth), k1);
  return {zoom * camera.matrix(0, 0) * bent.x() + camera.matrix(0, 2),
          zoom * camera.matrix(1, 1) * bent.y() + camera.matrix(1, 2)};
}

template <typename T>
Vector2<T> pixel_of(const Camera& camera, const Vector3<T>& point) {
  return pixel_of(camera, Vector3<T>(camera.rotation * point + camera.translation), 1.0,
                  camera.distortions[0]);
}

}  // namespace terpsi::capture
