#include "research/capture/triangulation.hpp"

#include <algorithm>

namespace terpsi::capture {
namespace {

/// Cauchy's weight for a ray, given where the point is thought to be.
double agreement_of(const Ray& ray, const Point& point, double tolerance) {
  return 1 / (1 + ray.weight * ray.squared_miss(point) / (tolerance * tolerance));
}

std::optional<Point> reweighted(const std::vector<Ray>& rays, const Point& point, double tolerance) {
  RayBundle bundle;
  for (const Ray& ray : rays) bundle.add(ray, agreement_of(ray, point, tolerance));
  return bundle.nearest();
}

/// Of the points that two rays give, the one that the most others agree with.
std::optional<Point> best_crossing(const std::vector<Ray>& rays, double tolerance) {
  std::optional<Point> best;
  double most = 0;
  for (std::size_t one = 0; one < rays.size(); ++one) {
    for (std::size_t other = 0; other < one; ++other) {
      RayBundle pair;
      pair.add(rays[one]);
      pair.add(rays[other]);
      const auto point = pair.nearest();
      if (!point) continue;
      double support = 0;
      for (const Ray& ray : rays) support += std::sqrt(ray.weight) * agreement_of(ray, *point, tolerance);
      if (support > most) best = point;
      most = std::max(most, support);
    }
  }
  return best;
}

std::optional<Point> robust_crossing(const std::vector<Ray>& rays, double tolerance) {
  const auto agreeing = [&](const Point& point) {
    return std::ranges::count_if(rays,
                                 [&](const Ray& ray) { return agreement_of(ray, point, tolerance) > 0.2; });
  };
  auto point = reweighted(rays, Point::Zero(), std::numeric_limits<double>::infinity());
  if (point && agreeing(*point) < std::ssize(rays)) point = best_crossing(rays, tolerance);
  for (int round = 0; point && round < 3; ++round) point = reweighted(rays, *point, tolerance);
  return point && agreeing(*point) >= 2 ? point : std::nullopt;
}

}  // namespace

std::optional<Ray> ray_of(const View& view, Index frame, Index keypoint) {
  const Sighting seen = sighting_at(view, frame, keypoint);
  if (!seen) return std::nullopt;
  return Ray{view.camera.position(), view.camera.direction_of(seen.pixel), seen.confidence * seen.confidence};
}

void RayBundle::add(const Ray& ray, double share) {
  const Eigen::Matrix3d across =
      share * ray.weight * (Eigen::Matrix3d::Identity() - ray.direction * ray.direction.transpose());
  quadratic_ += across;
  linear_ += across * ray.origin;
  constant_ += ray.origin.dot(across * ray.origin);
}

std::optional<Point> RayBundle::nearest() const {
  // Two equal rays that cross at 2 degrees have this ratio.
  constexpr double kLeastSpread = 3e-4;
  const double weight = quadratic_.trace() / 2;
  if (!(weight > 1e-9 && quadratic_.determinant() > kLeastSpread * weight * weight * weight))
    return std::nullopt;
  return quadratic_.inverse() * linear_;
}

double RayBundle::misfit() const {
  const auto point = nearest();
  return point ? constant_ - linear_.dot(*point) : 0;
}

[[gnu::flatten]] Matrix triangulate(const std::vector<View>& views, double tolerance) {
  Matrix track = Matrix::Constant(views[0].keypoints.rows(), Index{3} * kKeypointCount, NAN);
  std::vector<Ray> rays;
  for (Index frame = 0; frame < track.rows(); ++frame) {
    for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      rays.clear();
      for (const View& view : views) {
        if (const auto ray = ray_of(view, frame, keypoint)) rays.push_back(*ray);
      }
      if (const auto point = robust_crossing(rays, tolerance))
        track.block<1, 3>(frame, 3 * keypoint) = point->cast<float>();
    }
  }
  return track;
}

std::vector<double> scatter_of(const std::vector<View>& views, const Matrix& track) {
  constexpr double kMedianOfRayleigh = 1.177;
  // Each point has been drawn towards its rays, by three of their two measurements each.
  const double freedom = std::sqrt(1 - 1.5 / static_cast<double>(views.size()));
  std::vector<double> scatter;
  for (const View& view : views) {
    std::vector<double> misses;
    for (Index frame = 0; frame < track.rows(); ++frame) {
      for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
        const Point point = point_in(track, frame, keypoint);
        const auto ray = point.allFinite() ? ray_of(view, frame, keypoint) : std::nullopt;
        if (ray) misses.push_back(std::sqrt(ray->weight * ray->squared_miss(point)));
      }
    }
    scatter.push_back(quantile(std::move(misses), 0.5) / (kMedianOfRayleigh * freedom));
  }
  return scatter;
}

}  // namespace terpsi::capture
