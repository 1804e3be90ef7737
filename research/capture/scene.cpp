#include "research/capture/scene.hpp"

#include "research/capture/triangulation.hpp"

namespace terpsi::capture {
namespace {

void require_limbs(const Matrix& track) {
  for (Index keypoint = kFirstLimbKeypoint; keypoint < kKeypointCount; ++keypoint) {
    if (!track.col(3 * keypoint).array().isFinite().any())
      throw Error("in no frame do two views show the {} from different places", kKeypointNames[keypoint]);
  }
}

}  // namespace

Scene scene_of(const std::vector<View>& views, const Matrix& track) {
  require_limbs(track);
  Scene scene{Point::Zero(), keypoint_scale(track), 0};
  for (Index axis = 0; axis < 3; ++axis) {
    std::vector<double> places;
    for (Index index = axis; index < track.size(); index += 3) {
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

}  // namespace terpsi::capture
