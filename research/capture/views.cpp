#include "research/capture/views.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "research/capture/names.hpp"
#include "research/capture/sighting.hpp"

namespace terpsi::capture {
namespace {

constexpr std::size_t kMostViews = 64;

template <typename Named>
std::string listed_names(const std::vector<Named>& items) {
  std::vector<std::string> names;
  for (const Named& item : items) {
    if (!item.name.empty()) names.push_back(excerpt(item.name));
  }
  if (names.size() > kMostViews) names.resize(kMostViews);
  return names.empty() ? "" : fmt::format(" ({})", fmt::join(names, ", "));
}

void require_several(std::size_t views) {
  if (views < 2)
    throw Error("there is {} view, and depth needs at least two", views == 0 ? "no" : "only one");
  if (views > kMostViews) throw Error("there are {} views, and the limit is {}", views, kMostViews);
}

/// The index of the one video that is named after the camera, or else the count of videos.
std::size_t video_named(const std::string& name, const std::vector<Detections>& videos) {
  const auto has_name = [&](const Detections& video) { return is_named_in(video.name, name); };
  auto found = std::ranges::find_if(
      videos, [&](const Detections& video) { return has_name(video) && is_named_in(name, video.name); });
  if (found == videos.end() && std::ranges::count_if(videos, has_name) == 1)
    found = std::ranges::find_if(videos, has_name);
  return found - videos.begin();
}

/// For each camera, the index of its video.
std::vector<std::size_t> videos_of(const std::vector<Camera>& cameras,
                                   const std::vector<Detections>& videos) {
  const std::size_t none = videos.size();
  std::vector<std::size_t> chosen(cameras.size());
  std::ranges::transform(cameras, chosen.begin(),
                         [&](const Camera& camera) { return video_named(camera.name, videos); });
  const bool all_are_named = std::ranges::count(chosen, none) == 0;
  for (std::size_t index = 0; index < chosen.size(); ++index) {
    // Numbers that match only in part may count from 0 on one side and from 1 on the other.
    const bool is_doubtful = !all_are_named && last_number_in(cameras[index].name);
    if (is_doubtful || std::ranges::count(chosen, chosen[index]) > 1) chosen[index] = none;
  }
  for (std::size_t video = 0; video < videos.size(); ++video) {
    if (std::ranges::count(chosen, video) == 0) *std::ranges::find(chosen, none) = video;
  }
  return chosen;
}

void require_within_picture(const View& view) {
  std::array<std::vector<double>, 2> places;
  for (Index frame = 0; frame < view.keypoints.rows(); ++frame) {
    for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      const Sighting seen = sighting_in(view.keypoints, frame, keypoint);
      for (int axis = 0; seen && axis < 2; ++axis) places[axis].push_back(seen.pixel[axis]);
    }
  }
  if (places[0].empty()) return;
  const Pixel reach(quantile(places[0], 0.8), quantile(places[1], 0.8));
  const auto [width, height] = view.camera.size;
  if (reach.maxCoeff() < 2)
    throw Error("the keypoints of '{}' are not in pixels: most are below 2", excerpt(view.camera.name));
  if (reach.x() > 1.1 * width || reach.y() > 1.1 * height)
    throw Error("the keypoints of '{}' reach past {:.0f} x {:.0f}, but its camera's size is {} x {}",
                excerpt(view.camera.name), reach.x(), reach.y(), width, height);
}

}  // namespace

std::vector<View> pair_views(const Recording& recording, const std::vector<Camera>& cameras,
                             const PairingOptions& options) {
  return about_file(recording.source, [&] {
    const auto& videos = recording.videos;
    require_several(videos.size());
    if (videos.size() != cameras.size())
      throw Error("it has {} views{}, but the camera file lists {}{}", videos.size(), listed_names(videos),
                  cameras.size(), listed_names(cameras));
    for (const std::string& name : options.only) {
      if (std::ranges::count(cameras, name, &Camera::name) == 0)
        throw Error("'{}' is not one of its cameras{}", excerpt(name), listed_names(cameras));
    }
    const auto order = videos_of(cameras, videos);
    std::vector<View> views;
    Index shortest = std::numeric_limits<Index>::max();
    for (std::size_t index = 0; index < cameras.size(); ++index) {
      if (!options.only.empty() && std::ranges::count(options.only, cameras[index].name) == 0) continue;
      views.push_back({cameras[index], videos[order[index]].keypoints});
      shortest = std::min(shortest, views.back().keypoints.rows());
    }
    for (View& view : views) {
      if (options.trim) view.keypoints.conservativeResize(shortest, Eigen::NoChange);
    }
    require_views(views);
    return views;
  });
}

void require_views(const std::vector<View>& views) {
  require_several(views.size());
  for (const View& view : views) {
    if (view.keypoints.rows() == 0 || view.keypoints.cols() != Index{3} * kKeypointCount ||
        !view.keypoints.allFinite())
      throw Error("the keypoints of '{}' must be frames x 17 x 3 finite numbers", excerpt(view.camera.name));
    if (view.keypoints.rows() != views[0].keypoints.rows())
      throw Error(
          "the views differ in length: '{}' has {} frames and '{}' has {}. If they start together, --trim "
          "cuts them to the shortest",
          excerpt(views[0].camera.name), views[0].keypoints.rows(), excerpt(view.camera.name),
          view.keypoints.rows());
    require_within_picture(view);
  }
}

}  // namespace terpsi::capture
