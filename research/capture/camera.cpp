#include "research/capture/camera.hpp"

#include <cmath>
#include <numbers>

#include "research/capture/lens.hpp"

namespace terpsi::capture {

Pixel Camera::project(const Point& point) const {
  return pixel_of(*this, point);
}

[[gnu::flatten]] Point Camera::direction_of(const Pixel& pixel) const {
  const Pixel bent = (pixel - matrix.block<2, 1>(0, 2)).cwiseQuotient(matrix.diagonal().head<2>());
  Pixel ideal = bent;
  for (int step = 0; step < 30; ++step) {
    const Pixel miss = bent - distorted(*this, ideal, distortions[0]);
    // No direction gives a pixel that is far enough outside the picture, and there the steps would grow.
    if (!(miss.norm() > 1e-7 && miss.norm() < bent.norm())) break;
    ideal += miss;
  }
  return rotation.transpose() * ideal.homogeneous().normalized();
}

Point Camera::position() const {
  return -rotation.transpose() * translation;
}

double Camera::magnification_at(const Point& point) const {
  return matrix(1, 1) / std::max(1e-9, (point - position()).norm());
}

Camera aimed_camera(const Point& position, const Point& target, double field_of_view,
                    std::array<int, 2> size) {
  if (!(field_of_view >= 1 && field_of_view <= 170))
    throw Error("its field of view must be from 1 to 170 degrees, not {}", field_of_view);
  const Point ahead = (target - position).normalized();
  const Point right = ahead.cross(Point::UnitY()).normalized();
  if (!(right.norm() > 0.5)) throw Error("it looks at its own position, or straight up or down");
  Camera camera{.size = size};
  const double focal = size[0] / 2.0 / std::tan(field_of_view * std::numbers::pi / 360);
  camera.matrix << focal, 0, size[0] / 2.0, 0, focal, size[1] / 2.0, 0, 0, 1;
  camera.rotation << right.transpose(), ahead.cross(right).transpose(), ahead.transpose();
  camera.translation = -camera.rotation * position;
  return camera;
}

}  // namespace terpsi::capture
