#pragma once

#include <Eigen/Geometry>
#include <array>
#include <string>
#include <vector>

#include "core/base/error.hpp"

namespace terpsi::capture {

using Point = Eigen::Vector3d;  ///< In the cameras' world, whose axes and unit are the user's.
using Pixel = Eigen::Vector2d;  ///< From the picture's top left corner, x to the right and y down.

/// OpenCV's model. The camera sees a point at `rotation * point + translation`: x right, y down, z ahead.
struct Camera {
  std::string name;
  std::array<int, 2> size = {1920, 1080};                ///< Width and height in pixels.
  Eigen::Matrix3d matrix = Eigen::Matrix3d::Identity();  ///< Focal lengths and principal point.
  Eigen::Matrix3d rotation = Eigen::Matrix3d::Identity();
  Point translation = Point::Zero();
  std::array<double, 8> distortions{};  ///< k1, k2, p1, p2, k3, k4, k5, k6.

  [[nodiscard]] Pixel project(const Point& point) const;
  /// The unit vector from position() towards what shows at `pixel`.
  [[nodiscard]] Point direction_of(const Pixel& pixel) const;
  [[nodiscard]] Point position() const;
  /// How many pixels one of the world's units covers at `point`.
  [[nodiscard]] double magnification_at(const Point& point) const;
};

/// A level camera in a world with Y up. `field_of_view` is in degrees across the picture's width.
Camera aimed_camera(const Point& position, const Point& target, double field_of_view,
                    std::array<int, 2> size);

/// Reads AIST++'s JSON, in which a camera may also be given as for aimed_camera(); see
/// docs/research/capture.md.
std::vector<Camera> read_cameras(const Path& file);

/// Writes AIST++'s JSON.
void write_cameras(const Path& file, const std::vector<Camera>& cameras);

/// `cameras` itself, or if that is AIST++'s mapping.txt or its folder, the file that it lists for `sequence`.
Path camera_file_for(const Path& cameras, const std::string& sequence);

}  // namespace terpsi::capture
