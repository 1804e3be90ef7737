#pragma once

#include <limits>
#include <optional>

#include "research/capture/sighting.hpp"

namespace terpsi::capture {

/// The line along which a camera saw a keypoint.
struct Ray {
  Point origin, direction;
  double weight;

  [[nodiscard]] double squared_miss(const Point& point) const {
    return (point - origin).cross(direction).squaredNorm();
  }
};

std::optional<Ray> ray_of(const View& view, Index frame, Index keypoint);

/// Rays, summed so that the point nearest to them all costs one solve.
class RayBundle {
 public:
  /// A `share` of -1 takes the ray out again.
  void add(const Ray& ray, double share = 1);
  /// Nothing if there are not two rays that cross.
  [[nodiscard]] std::optional<Point> nearest() const;
  /// The weighted sum of the squared misses of that point.
  [[nodiscard]] double misfit() const;

 private:
  Eigen::Matrix3d quadratic_ = Eigen::Matrix3d::Zero();
  Point linear_ = Point::Zero();
  double constant_ = 0;
};

/// Frames x 51: each keypoint from its own frame alone, or NaN where no two views agree on it. Rays that miss
/// by much more than `tolerance`, in the world's units, count for little.
Matrix triangulate(const std::vector<View>& views,
                   double tolerance = std::numeric_limits<double>::infinity());

/// For each view, the deviation of a fully confident keypoint along each axis of its picture, in the world's
/// units, going by how its rays miss `track`. It is 0 for a view that has none.
std::vector<double> scatter_of(const std::vector<View>& views, const Matrix& track);

}  // namespace terpsi::capture
