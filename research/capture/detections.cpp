#include "research/capture/detections.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/files.hpp"
#include "core/base/npy.hpp"
#include "core/base/pickle.hpp"
#include "core/base/text.hpp"
#include "research/capture/names.hpp"
#include "research/capture/people.hpp"

namespace terpsi::capture {
namespace {

/// One video's detections, before the dancer is picked and the frames are counted.
struct FoundVideo {
  std::string name;
  Path source;
  People people;

  [[nodiscard]] Index first() const { return people.begin()->first; }
  [[nodiscard]] Index last() const { return people.rbegin()->first; }

  /// The most frames in a row that it passes over.
  [[nodiscard]] Index longest_gap() const {
    Index longest = 0;
    Index before = first();
    for (const auto& entry : people)
      longest = std::max(longest, entry.first - std::exchange(before, entry.first) - 1);
    return longest;
  }
};

bool is_array_file(const Path& file) {
  return std::ranges::count(split(".pkl .npy .npz"), extension_of(file)) > 0;
}

std::map<std::string, Array> arrays_in(const Path& file) {
  const std::string extension = extension_of(file);
  return extension == ".pkl"   ? read_pickled_arrays(file)
         : extension == ".npz" ? read_npz(file)
                               : read_npy_arrays(file);
}

std::vector<FoundVideo> videos_in_array(const std::map<std::string, Array>& arrays, const Path& file) {
  auto found = arrays.find("keypoints2d");
  if (found == arrays.end()) found = arrays.size() == 1 ? arrays.begin() : arrays.find("keypoints");
  if (found == arrays.end()) throw Error("it has no 'keypoints2d'");
  Shape shape = found->second.shape;
  if (shape.size() == 3) shape.insert(shape.begin(), 1);
  if (shape.size() != 4 || found->second.values.empty())
    throw Error("keypoints must be views x frames x 17 x 3, but the array is {}",
                describe(found->second.shape));
  std::vector<FoundVideo> videos(shape[0], {shape[0] == 1 ? file.stem() : "", file, {}});
  auto next = found->second.values.begin();
  for (FoundVideo& video : videos) {
    for (Index frame = 0; frame < shape[1]; ++frame, next += shape[2] * shape[3])
      video.people[frame] = {person_from(std::vector<double>(next, next + shape[2] * shape[3]), shape[3])};
  }
  return videos;
}

/// AIST++'s timestamps are in microseconds.
std::optional<double> rate_in(const std::map<std::string, Array>& arrays) {
  double rate = NAN;
  if (const auto stated = arrays.find("fps"); stated != arrays.end() && stated->second.values.size() == 1) {
    rate = stated->second.values[0];
  } else if (const auto times = arrays.find("timestamps");
             times != arrays.end() && !times->second.values.empty()) {
    const auto& values = times->second.values;
    rate = std::round(1e8 * static_cast<double>(values.size() - 1) / (values.back() - values.front())) / 100;
  }
  return rate >= 1 && rate <= 1000 ? std::optional(rate) : std::nullopt;
}

std::vector<Path> entries_of(const Path& folder) {
  std::error_code error;
  std::multimap<std::string, Path> by_name;
  for (std::filesystem::directory_iterator at(folder, error), end; !error && at != end; at.increment(error)) {
    const std::string name = at->path().filename();
    if (!name.starts_with('.') && name != "__MACOSX") by_name.emplace(natural_order(name), at->path());
  }
  if (error) throw FileError(folder, "cannot be read as a folder: {}", error.message());
  std::vector<Path> entries;
  for (const auto& entry : by_name) entries.push_back(entry.second);
  return entries;
}

bool holds_cameras(const Json& content) {
  const Json& first = content.is_array() && !content.empty() ? content[0] : content;
  return first.contains("cameras") || first.contains("matrix") || first.contains("look_at");
}

/// A file of several frames is a video. Files of one frame are gathered by what comes before their number.
void add_json_file(const Path& file, std::vector<FoundVideo>& videos) {
  const Json content = parse_json(read_text(file));
  if (holds_cameras(content)) return;
  People people = people_in(content);
  const auto numbered = last_number_in(file.stem().string());
  if (people.size() > 1 || !numbered) {
    if (people.empty()) throw Error("no one was detected in it");
    return videos.push_back({file.stem(), file, std::move(people)});
  }
  auto video = std::ranges::find(videos, file.parent_path() / numbered->prefix, &FoundVideo::source);
  if (video == videos.end())
    video = videos.insert(video, {numbered->prefix, file.parent_path() / numbered->prefix, {}});
  if (video->people.contains(numbered->number))
    throw Error("another file has frame {} too", numbered->number);
  video->people[numbered->number] = people.empty() ? std::vector<Person>() : people.begin()->second;
}

void add_video_file(const Path& file, std::vector<FoundVideo>& videos) {
  about_json_file(file, [&] {
    if (extension_of(file) == ".json") return add_json_file(file, videos);
    if (!is_array_file(file)) return;
    auto found = videos_in_array(arrays_in(file), file);
    if (found.size() > 1)
      throw Error("it has {} views of its own; give this file in place of its folder", found.size());
    videos.push_back(std::move(found.front()));
  });
}

/// Those of the folders within, each under its folder's name, or else those of the files.
std::vector<FoundVideo> videos_in_folder(const Path& folder, int depth) {
  constexpr int kDeepest = 3;
  const auto entries = entries_of(folder);
  std::vector<FoundVideo> videos;
  for (const Path& entry : entries) {
    std::error_code missing;
    if (depth == kDeepest || !std::filesystem::is_directory(entry, missing)) continue;
    auto inner = videos_in_folder(entry, depth + 1);
    if (inner.size() == 1) inner.front().name = entry.filename();
    std::ranges::move(inner, std::back_inserter(videos));
  }
  if (!videos.empty()) return videos;
  for (const Path& entry : entries) add_video_file(entry, videos);
  return videos;
}

/// Detectors count from 0 or 1, or on from the video before, and many pass over a frame with no one in it.
std::vector<Detections> on_common_frames(const std::vector<FoundVideo>& videos) {
  const FoundVideo& earliest = *std::ranges::min_element(videos, {}, &FoundVideo::first);
  const auto start_of = [&](const FoundVideo& video) {
    return video.first() > earliest.last() ? video.first() : earliest.first();
  };
  Index longest = 0;
  for (const FoundVideo& video : videos) {
    const double span = static_cast<double>(video.last()) - static_cast<double>(start_of(video));
    if (span > 1000 + 20 * static_cast<double>(video.people.size()))
      throw FileError(video.source, "it has {} frames, but their numbers run from {} to {}",
                      video.people.size(), start_of(video), video.last());
    longest = std::max(longest, video.last() - start_of(video) + 1);
  }
  std::vector<Detections> result;
  for (const FoundVideo& video : videos) {
    // A video that has gaps may end in one, and is not shorter for that.
    const Index own = video.last() - start_of(video) + 1;
    Matrix keypoints =
        follow_dancer(video.people, start_of(video), longest - own <= video.longest_gap() ? longest : own);
    result.push_back({video.name, std::move(keypoints)});
  }
  return result;
}

}  // namespace

Recording read_recording(const Path& source) {
  return about_json_file(source, [&] {
    Recording recording{source};
    std::vector<FoundVideo> videos;
    std::error_code missing;
    if (std::filesystem::is_directory(source, missing)) {
      videos = videos_in_folder(source, 0);
    } else if (is_array_file(source)) {
      const auto arrays = arrays_in(source);
      videos = videos_in_array(arrays, source);
      recording.fps = rate_in(arrays);
    } else {
      require_readable(source);
      add_video_file(source, videos);
    }
    if (videos.empty())
      throw Error("no 2D keypoints were found; they are read from .pkl, .npy, .npz and folders of .json");
    recording.videos = on_common_frames(videos);
    return recording;
  });
}

}  // namespace terpsi::capture
