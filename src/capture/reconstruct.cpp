#include "terpsi/capture/reconstruct.hpp"

#include <algorithm>

#include "bundle_adjustment.hpp"
#include "sides.hpp"
#include "smoothing.hpp"
#include "terpsi/base/limits.hpp"
#include "terpsi/base/text.hpp"
#include "triangulation.hpp"

namespace terpsi::capture {
namespace {

/// Metres. Not even exact keypoints are trusted further, nor exact cameras.
constexpr double kLeastNoise = 0.002;

void require_limbs(const Matrix& track) {
  for (long keypoint = kFirstLimbKeypoint; keypoint < kKeypointCount; ++keypoint) {
    if (!track.col(3 * keypoint).array().isFinite().any())
      throw Error("in no frame do two views show the {} from different places", kKeypointNames[keypoint]);
  }
}

/// Goes by medians, so `track` may be a poor one.
Scene scene_of(const std::vector<View>& views, const Matrix& track) {
  require_limbs(track);
  Scene scene{Point::Zero(), keypoint_scale(track), 0};
  for (long axis = 0; axis < 3; ++axis) {
    std::vector<double> places;
    for (long index = axis; index < track.size(); index += 3) {
      if (std::isfinite(track.data()[index])) places.push_back(track.data()[index]);
    }
    scene.centre[axis] = quantile(std::move(places), 0.5);
  }
  scene.noise = std::max(kLeastNoise, quantile(scatter_of(views, track), 0.5) / scene.scale);
  return scene;
}

Matrix robust_track(const std::vector<View>& views, const Scene& scene) {
  return triangulate(views, kOutlierDeviations * scene.noise * scene.scale);
}

Matrix steadied(const Matrix& track, double fps) {
  return cleaned_keypoints(track, fps) * keypoint_scale(track);
}

/// Brings rough cameras into rough agreement, on points that no mistake of side can move. How much each view
/// gained by that tells how far its camera is to be doubted.
std::vector<CameraBelief> find_bearings(std::vector<View>& views, Scene scene) {
  constexpr double kWidestDoubt = 1;
  std::vector<View> midlines = without_sides(views);
  std::vector<CameraBelief> beliefs;
  for (const View& view : views) beliefs.push_back({view.camera, kWidestDoubt});
  Matrix track = robust_track(midlines, scene);
  const auto before = scatter_of(midlines, track);
  auto after = before;
  for (int round = 0; round < 2; ++round) {
    adjust_bundle(midlines, beliefs, scene, track, {});
    track = robust_track(midlines, scene);
    after = scatter_of(midlines, track);
    scene.noise = std::max(kLeastNoise, quantile(after, 0.5) / scene.scale);
  }
  std::vector<double> doubts;
  for (std::size_t view = 0; view < views.size(); ++view) {
    views[view].camera = midlines[view].camera;
    doubts.push_back(std::sqrt(std::max(0.0, before[view] * before[view] - after[view] * after[view])) /
                     scene.scale);
  }
  // A rough camera can agree with its neighbours by chance.
  const double usual = std::max(kLeastNoise, quantile(doubts, 0.5));
  for (std::size_t view = 0; view < views.size(); ++view) beliefs[view].doubt = std::max(doubts[view], usual);
  return beliefs;
}

double largest_change_of_lag(const std::vector<View>& before, const std::vector<View>& after) {
  double largest = 0;
  for (std::size_t view = 0; view < before.size(); ++view)
    largest = std::max(largest, std::abs(before[view].lag - after[view].lag));
  return largest;
}

/// Each round mends the sides anew, since bad cameras or timing make right ones look wrong.
std::vector<View> refined(std::vector<View> views, double fps) {
  constexpr int kMostRounds = 8;
  constexpr double kSettledLag = 0.2;
  Scene scene = scene_of(views, triangulate(views));
  const auto beliefs = find_bearings(views, scene);
  for (int round = 0; round < kMostRounds; ++round) {
    std::vector<View> mended = views;
    mend_sides(mended, scene.scale);
    scene = scene_of(mended, triangulate(mended));
    const Matrix track = robust_track(mended, scene);
    adjust_bundle(mended, beliefs, scene, track, steadied(track, fps));
    const bool is_settled = largest_change_of_lag(views, mended) < kSettledLag;
    for (std::size_t view = 0; view < views.size(); ++view) {
      views[view].camera = mended[view].camera;
      views[view].lag = mended[view].lag;
    }
    if (is_settled && round > 0) break;
  }
  return views;
}

}  // namespace

Reconstruction reconstruct(const std::vector<View>& views, const ReconstructOptions& options,
                           const Reporter& report) {
  require_views(views);
  if (!(options.fps >= 1 && options.fps <= 1000))
    throw Error("a frame rate of {} is not plausible", options.fps);
  const double seconds = static_cast<double>(views[0].keypoints.rows()) / options.fps;
  if (seconds > limits::kSeconds + 1) throw Error("the recording is longer than the limit of 2 hours");
  report(fmt::format("{} views, {} at {} fps", views.size(), format_time(seconds), options.fps));

  Progress progress(report, "step", 3);
  Reconstruction result;
  result.views = options.fixed_cameras ? views : refined(views, options.fps);
  progress.update(1, "the cameras are placed");
  mend_sides(result.views, scene_of(result.views, triangulate(result.views)).scale);
  result.triangulated = robust_track(result.views, scene_of(result.views, triangulate(result.views)));
  const Scene scene = scene_of(result.views, result.triangulated);
  result.keypoints =
      smooth_track(result.views, scene, steadied(result.triangulated, options.fps), options.fps);
  progress.update(2, "the keypoints are placed");
  result.fit = fit_smooth_keypoints(result.keypoints, options.fps);
  return result;
}

}  // namespace terpsi::capture
