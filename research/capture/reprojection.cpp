#include "research/capture/reprojection.hpp"

#include <numbers>

#include "core/base/text.hpp"
#include "io/pictures/keypoint_sheet.hpp"
#include "research/capture/sides.hpp"
#include "research/capture/sighting.hpp"

namespace terpsi::capture {
namespace {

constexpr double kScoredConfidence = 0.5;
constexpr double kHeadMetres = 0.2;
constexpr double kDegrees = 180 / std::numbers::pi;

struct Tally {
  Index count = 0;
  double pixels = 0, correct = 0;

  Tally& operator+=(const Tally& more) {
    return *this = {count + more.count, pixels + more.pixels, correct + more.correct};
  }
  [[nodiscard]] Agreement agreement() const {
    return {count, pixels / static_cast<double>(count), correct / static_cast<double>(count)};
  }
};

struct Overlay {
  KeypointStrip strip;
  Tally tally;
};

/// `track` as the view would have seen it at the times of its own frames, beside what it did see.
Overlay overlay_of(const View& view, const Matrix& track, double scale) {
  const Matrix then = sample_rows_cubic(track, steps(view.lag, 1, track.rows()));
  const Matrix nothing = Matrix::Constant(track.rows(), Index{2} * kKeypointCount, NAN);
  Overlay overlay;
  KeypointStrip& strip = overlay.strip = {{}, nothing, nothing, nothing.col(0)};
  for (Index frame = 0; frame < track.rows(); ++frame) {
    // A view that runs early or late has frames that the track does not reach.
    const double time = static_cast<double>(frame) + view.lag;
    if (time < -1 || time > static_cast<double>(track.rows())) continue;
    Tally in_frame;
    for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      const Point point = point_in(then, frame, keypoint);
      if (!point.allFinite()) continue;
      const Pixel projected = view.camera.project(point);
      strip.projected.block<1, 2>(frame, 2 * keypoint) = projected.cast<float>();
      const Sighting seen = sighting_in(view.keypoints, frame, keypoint);
      if (!(seen.confidence > kScoredConfidence)) continue;
      strip.detected.block<1, 2>(frame, 2 * keypoint) = seen.pixel.cast<float>();
      const double error = (projected - seen.pixel).norm();
      in_frame +=
          {1, error, error < kHeadMetres / 2 * scale * view.camera.magnification_at(point) ? 1.0 : 0.0};
    }
    strip.errors[frame] = static_cast<float>(in_frame.agreement().mpjpe);
    overlay.tally += in_frame;
  }
  return overlay;
}

/// `unseen` is the share of each frame.
std::array<double, 2> longest_gap_in(const Curve& unseen, double fps) {
  Index first = 0;
  Index length = 0;
  for (Index frame = 0, run = 0; frame < unseen.size(); ++frame) {
    run = unseen[frame] > 0.5F ? run + 1 : 0;
    if (run > length) first = frame + 1 - run;
    length = std::max(length, run);
  }
  return {static_cast<double>(first) / fps, static_cast<double>(first + length) / fps};
}

double widest_crossing(const Reconstruction& result) {
  const Point dancer =
      result.keypoints.reshaped<Eigen::RowMajor>(Eigen::AutoSize, 3).colwise().mean().cast<double>();
  double sine = 0;
  for (const View& one : result.views) {
    for (const View& other : result.views)
      sine = std::max(sine, (one.camera.position() - dancer)
                                .normalized()
                                .cross((other.camera.position() - dancer).normalized())
                                .norm());
  }
  return kDegrees * std::asin(std::min(1.0, sine));
}

}  // namespace

ReprojectionReport measure_reprojection(const Reconstruction& result, const std::vector<View>& given) {
  const double scale = result.fit.scale;
  const Matrix on_body = keypoints_of(result.fit.motion) * scale;
  ReprojectionReport report{
      .crossing = widest_crossing(result), .fit_error = result.fit.error, .scale = scale};
  Tally all_keypoints;
  Tally all_body;
  for (std::size_t index = 0; index < result.views.size(); ++index) {
    const View& view = result.views[index];
    const Camera& before = given.at(index).camera;
    const Tally keypoints = overlay_of(view, result.keypoints, scale).tally;
    const Tally body = overlay_of(view, on_body, scale).tally;
    all_keypoints += keypoints;
    all_body += body;
    report.views.push_back(
        {.name = view.camera.name,
         .keypoints = keypoints.agreement(),
         .body = body.agreement(),
         .swapped = swapped_share(given[index].keypoints, view.keypoints),
         .lag = view.lag,
         .turned = Eigen::AngleAxisd(view.camera.rotation * before.rotation.transpose()).angle() * kDegrees,
         .moved = (view.camera.position() - before.position()).norm() / scale,
         .zoom = view.camera.matrix(0, 0) / before.matrix(0, 0)});
  }
  report.keypoints = all_keypoints.agreement();
  report.body = all_body.agreement();
  const auto limbs = result.triangulated.rightCols<3 * (kKeypointCount - kFirstLimbKeypoint)>();
  const Curve unseen = limbs.array().isNaN().cast<float>().rowwise().mean();
  report.unseen = unseen.mean();
  report.longest_gap = longest_gap_in(unseen, result.fit.motion.fps);
  return report;
}

void write_reprojection(const Path& file, const Reconstruction& result, const std::string& title) {
  std::vector<KeypointStrip> strips;
  for (const View& view : result.views) {
    Overlay overlay = overlay_of(view, result.keypoints, result.fit.scale);
    const Agreement agreement = overlay.tally.agreement();
    overlay.strip.label = {excerpt(view.camera.name)};
    if (agreement.detections > 0) {
      overlay.strip.label.push_back(fmt::format("{:.1f} px", agreement.mpjpe));
      overlay.strip.label.push_back(fmt::format("PCKh {:.1f} %", 100 * agreement.pckh));
    }
    strips.push_back(std::move(overlay.strip));
  }
  write_keypoint_sheet(file, strips, result.fit.motion.fps,
                       title + ": dots are detections, and lines the result, blue on the dancer's left");
}

}  // namespace terpsi::capture
