#include "research/capture/timing.hpp"

#include <algorithm>
#include <numeric>

#include "research/capture/triangulation.hpp"

namespace terpsi::capture {
namespace {

constexpr Index kLimbKeypoints = kKeypointCount - kFirstLimbKeypoint;

/// Frames x 12: the angle of each limb's keypoint about the line through two cameras, which is the same from
/// both. It is 0 towards `out` and grows towards `up`. Slow changes, which a rough camera spoils, are taken
/// out.
Matrix swings_of(const View& view, const Point& out, const Point& up, double fps) {
  Matrix angles = Matrix::Zero(view.keypoints.rows(), kLimbKeypoints);
  Matrix weights = angles;
  for (Index frame = 0; frame < angles.rows(); ++frame) {
    for (Index limb = 0; limb < kLimbKeypoints; ++limb) {
      const auto ray = ray_of(view, frame, kFirstLimbKeypoint + limb);
      if (!ray) continue;
      weights(frame, limb) = static_cast<float>(ray->weight);
      angles(frame, limb) =
          static_cast<float>(ray->weight * std::atan2(ray->direction.dot(up), ray->direction.dot(out)));
    }
  }
  const Matrix near = smooth(weights, 0.03 * fps);
  const Matrix usual = smooth(angles, 0.3 * fps).array() / (smooth(weights, 0.3 * fps).array() + 1e-6F);
  const Matrix swings =
      (smooth(angles, 0.03 * fps).array() - near.array() * usual.array()) / (near.array() + 0.02F);
  // A few wild detections must not outweigh the dance.
  const auto largest = static_cast<float>(quantile(Curve(swings.cwiseAbs().reshaped()), 0.98));
  return swings.cwiseMin(largest).cwiseMax(-largest);
}

/// At `reach + lag`, one less the correlation of `one`'s frame n with `other`'s frame n + lag.
Curve unlikeness(const Matrix& one, const Matrix& other, Index reach) {
  return Curve::NullaryExpr(2 * reach + 1, [&](Index index) {
    const Index lag = index - reach;
    const Index size = (one.rows() - std::abs(lag)) * one.cols();
    const auto first = Curve::Map(one.row(std::max<Index>(0, -lag)).data(), size);
    const auto second = Curve::Map(other.row(std::max<Index>(0, lag)).data(), size);
    return 1 - first.dot(second) / (first.norm() * second.norm() + 1e-12F);
  });
}

/// Of the two views' swings. It is empty for cameras in line with the dancer, which tell nothing of each
/// other.
Curve unlikeness(const View& one, const View& other, const Scene& scene, double fps, Index reach,
                 bool may_swap) {
  const Point line = (other.camera.position() - one.camera.position()).normalized();
  const Point across = line.cross(scene.centre - one.camera.position());
  if (!(across.norm() > 1.2 * scene.scale)) return {};
  const Point up = across.normalized();
  const Matrix own = swings_of(one, up.cross(line), up, fps);
  Matrix theirs = swings_of(other, up.cross(line), up, fps);
  Curve as_given = unlikeness(own, theirs, reach);
  if (!may_swap) return as_given;
  for (Index left = 0; left < kLimbKeypoints; left += 2) theirs.col(left).swap(theirs.col(left + 1));
  return as_given.cwiseMin(unlikeness(own, theirs, reach));
}

/// Of the view that has these `curves` against each of the others, given the lags of those that are `placed`.
double best_lag(const std::vector<Curve>& curves, const std::vector<View>& views,
                std::span<const std::size_t> placed, Index reach) {
  const Curve costs = Curve::NullaryExpr(2 * reach + 1, [&](Index index) {
    float cost = 0;
    for (const std::size_t other : placed) {
      const Curve& curve = curves[other];
      const Index at = index - nearest_index(views[other].lag);
      if (curve.size() > 0) cost += 0.02F + (at >= 0 && at < curve.size() ? curve[at] : 1);
    }
    // Dances repeat themselves, so a lag must be clearly better than none, and than a smaller one.
    const float size = static_cast<float>(std::abs(index - reach)) / static_cast<float>(reach + 1);
    return (cost + 1e-3F) * (index == reach ? 1 : 1.3F + 0.3F * size);
  });
  Index best = 0;
  costs.minCoeff(&best);
  return static_cast<double>(best - reach);
}

std::vector<View> with_whole_lags(std::vector<View> views, const Scene& scene, double fps, bool may_swap) {
  const Index reach = std::min(nearest_index(10 * fps), views[0].keypoints.rows() / 2);
  std::vector curves(views.size(), std::vector<Curve>(views.size()));
  std::vector<double> likeness(views.size());
  for (std::size_t one = 0; one < views.size(); ++one) {
    for (std::size_t other = 0; other < one; ++other) {
      const Curve& curve = curves[one][other] =
          unlikeness(views[one], views[other], scene, fps, reach, may_swap);
      curves[other][one] = curve.reverse();
      for (const std::size_t view : {one, other}) likeness[view] += curve.size() > 0 ? 1 - curve[reach] : 0;
    }
  }
  // Those that agree already come first, and each is placed against those before it.
  std::vector<std::size_t> order(views.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t view) { return likeness[view]; });
  for (std::size_t placed = 1; placed < order.size(); ++placed)
    views[order[placed]].lag = best_lag(curves[order[placed]], views, std::span(order).first(placed), reach);
  centre_lags(views);
  return views;
}

}  // namespace

std::vector<std::vector<View>> likely_timings(const std::vector<View>& views, const Scene& scene,
                                              double fps) {
  std::vector<std::vector<View>> timings = {with_whole_lags(views, scene, fps, /*may_swap=*/true)};
  const auto is_new = [&](const std::vector<View>& timing) {
    return std::ranges::none_of(
        timings, [&](const auto& known) { return largest_change_of_lag(known, timing) < 0.1 * fps; });
  };
  if (!is_new(views)) return timings;
  timings.push_back(views);
  // Steps to alternate sides look the same with left and right swapped, half a cycle later.
  if (auto unswapped = with_whole_lags(views, scene, fps, /*may_swap=*/false); is_new(unswapped))
    timings.push_back(std::move(unswapped));
  return timings;
}

double largest_change_of_lag(const std::vector<View>& before, const std::vector<View>& after) {
  double largest = 0;
  for (std::size_t view = 0; view < before.size(); ++view)
    largest = std::max(largest, std::abs(before[view].lag - after[view].lag));
  return largest;
}

void centre_lags(std::vector<View>& views) {
  std::vector<double> lags(views.size());
  std::ranges::transform(views, lags.begin(), &View::lag);
  std::ranges::sort(lags);
  const double middle = std::min(lags[(lags.size() - 1) / 2], lags[lags.size() / 2],
                                 [](double one, double other) { return std::abs(one) < std::abs(other); });
  for (View& view : views) view.lag -= middle;
}

}  // namespace terpsi::capture
