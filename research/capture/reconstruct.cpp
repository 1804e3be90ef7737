#include "research/capture/reconstruct.hpp"

#include <algorithm>
#include <numeric>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "research/capture/bundle_adjustment.hpp"
#include "research/capture/sides.hpp"
#include "research/capture/smoothing.hpp"
#include "research/capture/timing.hpp"
#include "research/capture/triangulation.hpp"

namespace terpsi::capture {
namespace {

/// A doubt that lets nothing move.
constexpr double kCertain = 1e-6;

/// Brings rough cameras into rough agreement, on points that no mistake of side can move. How much each view
/// gained by that tells how far its camera is to be doubted.
void find_bearings(std::vector<View>& views, std::vector<ViewBelief>& beliefs) {
  Scene scene = scene_of(views, triangulate(views));
  std::vector<View> midlines = without_sides(views);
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
}

/// Each round mends the sides anew, since bad cameras or timing make right ones look wrong.
std::vector<View> refined(std::vector<View> views, const ReconstructOptions& options) {
  constexpr int kMostRounds = 6;
  constexpr double kSettledLag = 0.2;
  Scene scene = scene_of(views, triangulate(views));

  std::vector<ViewBelief> beliefs;
  beliefs.reserve(views.size());
  for (const View& view : views)
    beliefs.push_back(
        {view.camera, options.fixed_cameras ? kCertain : 1, view.lag, options.fixed_timing ? kCertain : 10});
  if (!options.fixed_cameras) find_bearings(views, beliefs);
  for (int round = 0; round < kMostRounds; ++round) {
    std::vector<View> mended = views;
    mend_sides(mended, scene.scale);
    scene = scene_of(mended, triangulate(mended));
    const Matrix track = robust_track(mended, scene);
    adjust_bundle(mended, beliefs, scene, track, steadied(track, options.fps));
    centre_lags(mended);
    const bool is_settled = largest_change_of_lag(views, mended) < kSettledLag;
    for (std::size_t view = 0; view < views.size(); ++view) {
      if (!options.fixed_cameras) views[view].camera = mended[view].camera;
      if (!options.fixed_timing) views[view].lag = mended[view].lag;
    }
    if (is_settled && round > 0) break;
  }
  return views;
}

/// Metres by which the views' rays miss each other.
double disagreement_of(std::vector<View> views) {
  mend_sides(views, scene_of(views, triangulate(views)).scale);
  const Scene scene = scene_of(views, triangulate(views));
  const auto scatter = scatter_of(views, robust_track(views, scene));
  return std::accumulate(scatter.begin(), scatter.end(), 0.0) / scene.scale;
}

/// Refines each likely timing, and takes the one under which the views agree best.
std::vector<View> best_refined(const std::vector<View>& views, const ReconstructOptions& options) {
  if (options.fixed_timing) return options.fixed_cameras ? views : refined(views, options);
  auto timings = likely_timings(views, scene_of(views, triangulate(views)), options.fps);
  if (timings.size() == 1) return refined(timings.front(), options);
  std::vector<double> disagreements;
  for (std::vector<View>& timing : timings) {
    timing = refined(timing, options);
    disagreements.push_back(disagreement_of(timing));
  }
  return timings[std::ranges::min_element(disagreements) - disagreements.begin()];
}

}  // namespace

Reconstruction reconstruct(const std::vector<View>& views, const ReconstructOptions& options,
                           const Reporter& report) {
  require_views(views);
  if (!(options.fps >= 1 && options.fps <= 1000))
    throw Error("a frame rate of {} is not plausible", options.fps);
  const double seconds = static_cast<double>(views[0].keypoints.rows()) / options.fps;
  if (seconds > limits::kSeconds + 1) throw Error("the recording is longer than the limit of 2 hours");
  const auto timekeeper =
      std::ranges::find_if(views, [&](const View& view) { return view.camera.name == options.time_of; });
  if (!options.time_of.empty() && timekeeper == views.end())
    throw Error("no view that is used is named '{}'", excerpt(options.time_of));
  report(fmt::format("{} views, {} at {} fps", views.size(), format_time(seconds), options.fps));

  const Reporter tell_step = seconds > 30 ? report : report_nothing;
  Reconstruction result;
  result.views = best_refined(views, options);
  const double kept_lag = options.time_of.empty() ? 0 : result.views[timekeeper - views.begin()].lag;
  for (View& view : result.views) view.lag -= kept_lag;
  tell_step("the cameras are placed; triangulating");
  mend_sides(result.views, scene_of(result.views, triangulate(result.views)).scale);
  result.triangulated = robust_track(result.views, scene_of(result.views, triangulate(result.views)));
  const Scene scene = scene_of(result.views, result.triangulated);
  result.keypoints =
      smooth_track(result.views, scene, steadied(result.triangulated, options.fps), options.fps);
  tell_step("fitting the body");
  result.fit = fit_smooth_keypoints(result.keypoints, options.fps);
  // An ear that no two views ever saw is taken from the body.
  const Matrix on_body = keypoints_of(result.fit.motion) * result.fit.scale;
  result.keypoints = result.keypoints.array().isFinite().select(result.keypoints, on_body);
  return result;
}

}  // namespace terpsi::capture
