#include "research/capture/smoothing.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>

#include "research/capture/least_squares.hpp"

namespace terpsi::capture {
namespace {

/// The usual acceleration of a dancer's keypoint along one axis, in m/s². A hit may have many times as much.
constexpr double kUsualAcceleration = 15;

/// Two keypoints that stay as far apart, to within `give` metres.
struct Strut {
  KeypointPair ends;
  double give;
};

std::vector<Strut> body_struts() {
  // The trunk bends and shrugs, so only the hips are held there.
  std::vector<Strut> struts = {{{11, 12}, 0.01}, {{0, 1}, 0.005}, {{0, 2}, 0.005},
                               {{1, 2}, 0.005},  {{0, 3}, 0.01},  {{0, 4}, 0.01},
                               {{1, 3}, 0.01},   {{2, 4}, 0.01},  {{3, 4}, 0.01}};
  for (const KeypointPair bone : kKeypointBones) struts.push_back({bone, 0.005});
  return struts;
}

struct TrackedSighting {
  const Camera* camera;
  Point origin;  ///< The scene's centre, moved on by what the keypoint travels until the view sees it.
  double scale;
  Pixel pixel;
  double weight;

  template <typename T>
  [[gnu::flatten]] bool operator()(const T* point, T* residuals) const {
    Vector2<T>::Map(residuals) =
        weight * (pixel_of(*camera, Vector3<T>(scale * Vector3<T>(point) + origin)) - pixel);
    return true;
  }
};

struct Acceleration {
  double weight;

  template <typename T>
  bool operator()(const T* before, const T* now, const T* after, T* residuals) const {
    Vector3<T>::Map(residuals) = weight * (Vector3<T>(before) - 2.0 * Vector3<T>(now) + Vector3<T>(after));
    return true;
  }
};

struct KnownLength {
  double length, give;

  template <typename T>
  bool operator()(const T* one, const T* other, T* residual) const {
    *residual = (sqrt((Vector3<T>(one) - Vector3<T>(other)).squaredNorm() + 1e-10) - length) / give;
    return true;
  }
};

/// Keeps a keypoint that no view sees from coasting away.
struct Tether {
  Point anchor;

  template <typename T>
  bool operator()(const T* point, T* residuals) const {
    constexpr double kSlack = 0.5;
    Vector3<T>::Map(residuals) = (Vector3<T>(point) - anchor) / kSlack;
    return true;
  }
};

class TrackSmoother {
 public:
  TrackSmoother(const std::vector<View>& views, const Scene& scene, const Matrix& steady, double fps)
      : views_(views), scene_(scene), steady_(steady), fps_(fps) {
    for (const Strut& strut : body_struts()) {
      const double length = usual_length(steady, strut.ends) / scene.scale;
      if (length > 0) bones_.emplace_back(strut.ends, KnownLength{length, strut.give});
    }
  }

  /// The frames from `first` to before `end`.
  [[nodiscard]] Matrix stretch(Index first, Index end) const {
    std::vector<std::array<Point, kKeypointCount>> points(end - first);
    ceres::CauchyLoss wrong_detection(kOutlierDeviations);
    ceres::SoftLOneLoss sudden_hit(2);
    LeastSquares problem;
    for (Index row = 0; row < end - first; ++row) {
      for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
        Point& point = points[row][keypoint] = scene_.to_metres(point_in(steady_, first + row, keypoint));
        if (!point.allFinite()) continue;
        add_sightings(problem, &wrong_detection, first + row, keypoint, point);
        if (row < 2) continue;
        problem.add<3, 3, 3, 3>(Acceleration{fps_ * fps_ / kUsualAcceleration}, &sudden_hit,
                                points[row - 2][keypoint].data(), points[row - 1][keypoint].data(),
                                point.data());
      }
      for (const auto& [ends, length] : bones_)
        problem.add<1, 3, 3>(length, nullptr, points[row][ends[0]].data(), points[row][ends[1]].data());
    }
    problem.solve(ceres::SPARSE_NORMAL_CHOLESKY, 20, 1e-3);
    return Matrix::NullaryExpr(end - first, Index{3} * kKeypointCount, [&](Index row, Index column) {
      return static_cast<float>(scene_.to_world(points[row][column / 3])[column % 3]);
    });
  }

 private:
  void add_sightings(LeastSquares& problem, ceres::LossFunction* loss, Index frame, Index keypoint,
                     Point& point) const {
    problem.add<3, 3>(Tether{point}, nullptr, point.data());
    const Point velocity = velocity_in(steady_, frame, keypoint);
    for (const View& view : views_) {
      const Sighting seen = sighting_at(view, frame, keypoint);
      if (!seen) continue;
      const TrackedSighting residual{&view.camera, scene_.centre + lateness(view) * velocity, scene_.scale,
                                     seen.pixel, scene_.weight_of(seen, view.camera, scene_.to_world(point))};
      problem.add<2, 3>(residual, loss, point.data());
    }
  }

  const std::vector<View>& views_;
  const Scene& scene_;
  const Matrix& steady_;
  double fps_;
  std::vector<std::pair<KeypointPair, KnownLength>> bones_;
};

/// Calls `work` with each index below `count`, on all cores.
void on_all_cores(Index count, const std::function<void(Index)>& work) {
  std::atomic<Index> next = 0;
  std::vector<std::future<void>> workers(std::clamp<Index>(std::thread::hardware_concurrency(), 1, count));
  for (auto& worker : workers) {
    worker = std::async(std::launch::async, [&] {
      for (Index index = next++; index < count; index = next++) work(index);
    });
  }
  for (auto& worker : workers) worker.get();
}

}  // namespace

Matrix smooth_track(const std::vector<View>& views, const Scene& scene, const Matrix& steady, double fps) {
  // Stretches are solved apart and faded into each other, so time and memory grow only with their number.
  const Index length = std::max<Index>(60, nearest_index(3 * fps));
  const Index margin = length / 15;
  const auto first_of = [&](Index index) { return std::max<Index>(0, index * length - margin); };
  const TrackSmoother smoother(views, scene, steady, fps);
  std::vector<Matrix> stretches(std::max<Index>(1, (steady.rows() - margin + length - 1) / length));
  on_all_cores(std::ssize(stretches), [&](Index index) {
    stretches[index] =
        smoother.stretch(first_of(index), std::min(steady.rows(), (index + 1) * length + margin));
  });
  Matrix track = steady;
  for (Index index = 0; index < std::ssize(stretches); ++index) {
    for (Index row = 0; row < stretches[index].rows(); ++row) {
      const double share =
          index == 0 ? 1 : smoothstep(0.25, 0.75, static_cast<double>(row) / static_cast<double>(2 * margin));
      auto frame = track.row(first_of(index) + row);
      frame += static_cast<float>(share) * (stretches[index].row(row) - frame);
    }
  }
  return track;
}

}  // namespace terpsi::capture
