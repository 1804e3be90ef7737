#include "research/capture/bundle_adjustment.hpp"

#include <ceres/rotation.h>

#include <algorithm>
#include <deque>

#include "research/capture/least_squares.hpp"

namespace terpsi::capture {
namespace {

/// How a camera differs from the believed one. It turns about the dancer, in its own axes, which keeps the
/// well-seen changes apart from the poorly seen ones. The shift is in metres and the zoom a logarithm.
enum ChangePart : int { kTurn = 0, kShift = 3, kZoom = 6, kBend, kLag, kChangeSize };
using Change = Eigen::Matrix<double, kChangeSize, 1>;

Point centre_seen_by(const Camera& camera, const Scene& scene) {
  return camera.rotation * scene.centre + camera.translation;
}

Change change_of(const View& view, const ViewBelief& belief, const Scene& scene) {
  const Camera& believed = belief.camera;
  const Camera& camera = view.camera;
  const Eigen::AngleAxisd turn(camera.rotation * believed.rotation.transpose());
  Change change;
  change << turn.angle() * turn.axis(),
      (centre_seen_by(camera, scene) - centre_seen_by(believed, scene)) / scene.scale,
      std::log(camera.matrix(0, 0) / believed.matrix(0, 0)), camera.distortions[0] - believed.distortions[0],
      view.lag - belief.lag;
  return change;
}

Camera changed(Camera camera, const Change& change, const Scene& scene) {
  const Point centre = centre_seen_by(camera, scene) + scene.scale * change.segment<3>(kShift);
  const Point turn = change.segment<3>(kTurn);
  camera.rotation = Eigen::AngleAxisd(turn.norm(), turn.normalized()) * camera.rotation;
  camera.translation = centre - camera.rotation * scene.centre;
  camera.matrix.topLeftCorner<2, 2>() *= std::exp(change[kZoom]);
  camera.distortions[0] += change[kBend];
  return camera;
}

/// For each part, the change that alone would move the dancer's picture by the doubt, within reason.
Change spread_of(const ViewBelief& belief, const Scene& scene) {
  constexpr double kBodyRadius = 0.4;
  const double share = std::min(belief.doubt / kBodyRadius, 0.15);
  const double distance = centre_seen_by(belief.camera, scene).norm() / scene.scale;
  Change spread;
  spread << share, share, share, belief.doubt, belief.doubt, share * distance, share, share, belief.lag_doubt;
  return spread;
}

struct AdjustedSighting {
  const Camera* believed;
  Point centre;      ///< In metres, in the believed camera's frame.
  Point velocity;    ///< Metres a frame.
  double whole_lag;  ///< The part of the change of lag that the choice of frame has made up for.
  Pixel pixel;
  double weight;

  template <typename T>
  [[gnu::flatten]] bool operator()(const T* change, const T* point, T* residuals) const {
    const Vector3<T> then = Vector3<T>(point) + (change[kLag] - whole_lag) * velocity;
    const Vector3<T> unturned = believed->rotation * then;
    Vector3<T> seen;
    ceres::AngleAxisRotatePoint(change + kTurn, unturned.data(), seen.data());
    seen += Vector3<T>(change + kShift) + centre;
    const T k1 = believed->distortions[0] + change[kBend];
    Vector2<T>::Map(residuals) = weight * (pixel_of(*believed, seen, T(exp(change[kZoom])), k1) - pixel);
    return true;
  }
};

/// Evenly spread over those in which something was triangulated.
std::vector<Index> adjusted_frames(const Matrix& track) {
  constexpr Index kMostFrames = 120;
  std::vector<Index> usable;
  for (Index frame = 0; frame < track.rows(); ++frame) {
    if (track.row(frame).array().isFinite().any()) usable.push_back(frame);
  }
  std::vector<Index> frames(std::min(kMostFrames, std::ssize(usable)));
  for (std::size_t index = 0; index < frames.size(); ++index)
    frames[index] = usable[index * usable.size() / frames.size()];
  return frames;
}

class BundleProblem {
 public:
  BundleProblem(const std::vector<View>& views, const std::vector<ViewBelief>& beliefs, const Scene& scene,
                const Matrix& steady)
      : views_(views), beliefs_(beliefs), scene_(scene), steady_(steady) {
    for (std::size_t view = 0; view < views.size(); ++view)
      changes_.push_back(change_of(views[view], beliefs[view], scene));
  }

  void add_point(Index frame, Index keypoint, const Point& start) {
    Point& point = points_.emplace_back(scene_.to_metres(start));
    Point velocity =
        steady_.size() > 0 ? Point(velocity_in(steady_, frame, keypoint) / scene_.scale) : Point::Zero();
    if (!velocity.allFinite()) velocity.setZero();
    for (std::size_t index = 0; index < views_.size(); ++index) {
      const View& view = views_[index];
      const Sighting seen = sighting_at(view, frame, keypoint);
      if (!seen) continue;
      const ViewBelief& belief = beliefs_[index];
      const AdjustedSighting residual{&belief.camera, centre_seen_by(belief.camera, scene_) / scene_.scale,
                                      velocity,       std::round(view.lag) - belief.lag,
                                      seen.pixel,     scene_.weight_of(seen, view.camera, start)};
      problem_.add<2, kChangeSize, 3>(residual, &loss_, changes_[index].data(), point.data());
      sightings_ += 1;
    }
  }

  const std::vector<Change>& solve() {
    // A detector errs in the same way from frame to frame, so a view's many sightings are worth only so many.
    constexpr double kIndependentSightings = 50;
    const double emphasis =
        std::sqrt(std::max(1.0, sightings_ / static_cast<double>(views_.size()) / kIndependentSightings));
    for (std::size_t view = 0; view < views_.size(); ++view) {
      const Change weights = emphasis * spread_of(beliefs_[view], scene_).cwiseInverse();
      problem_.add<kChangeSize, kChangeSize>(
          [weights]<typename T>(const T* change, T* residuals) {
            for (int part = 0; part < kChangeSize; ++part) residuals[part] = weights[part] * change[part];
            return true;
          },
          nullptr, changes_[view].data());
    }
    problem_.solve(ceres::DENSE_SCHUR, 30, 1e-4);
    return changes_;
  }

 private:
  const std::vector<View>& views_;
  const std::vector<ViewBelief>& beliefs_;
  const Scene& scene_;
  const Matrix& steady_;
  std::vector<Change> changes_;
  std::deque<Point> points_;  // the solver holds their addresses
  double sightings_ = 0;
  ceres::CauchyLoss loss_{kOutlierDeviations};
  LeastSquares problem_;
};

}  // namespace

void adjust_bundle(std::vector<View>& views, const std::vector<ViewBelief>& beliefs, const Scene& scene,
                   const Matrix& track, const Matrix& steady) {
  BundleProblem problem(views, beliefs, scene, steady);
  for (const Index frame : adjusted_frames(track)) {
    for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      if (const Point point = point_in(track, frame, keypoint); point.allFinite())
        problem.add_point(frame, keypoint, point);
    }
  }
  const auto& changes = problem.solve();
  for (std::size_t view = 0; view < views.size(); ++view) {
    views[view].camera = changed(beliefs[view].camera, changes[view], scene);
    views[view].lag = beliefs[view].lag + changes[view][kLag];
  }
}

}  // namespace terpsi::capture
