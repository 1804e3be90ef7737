#include "research/capture/people.hpp"

#include <Eigen/Geometry>
#include <algorithm>

#include "research/capture/json_numbers.hpp"
#include "research/capture/names.hpp"

namespace terpsi::capture {
namespace {

using KeypointOrder = std::array<Index, kKeypointCount>;

/// Where each of COCO's keypoints is in a skeleton that has `count`.
KeypointOrder order_for(Index count) {
  switch (count) {
    case 18:  // OpenPose's COCO
      return {0, 15, 14, 17, 16, 5, 2, 6, 3, 7, 4, 11, 8, 12, 9, 13, 10};
    case 25:  // OpenPose's BODY_25
      return {0, 16, 15, 18, 17, 5, 2, 6, 3, 7, 4, 12, 9, 13, 10, 14, 11};
    case 33:  // MediaPipe
      return {0, 2, 5, 7, 8, 11, 12, 13, 14, 15, 16, 23, 24, 25, 26, 27, 28};
    case 17:
    case 23:   // with feet
    case 26:   // Halpe
    case 133:  // COCO-WholeBody
    case 136:  // Halpe with face and hands
      return {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
    default:
      throw Error("a person must have 17, 18, 23, 25, 26, 33, 133 or 136 keypoints, not {}", count);
  }
}

void add_person(const Json& entry, std::vector<Person>& people) {
  const std::array keys = {"pose_keypoints_2d", "pose_keypoints", "keypoints"};
  const auto key = std::ranges::find_if(keys, [&](const char* name) { return entry.contains(name); });
  if (key == keys.end())
    throw Error("it is not OpenPose's, COCO's or MMPose's JSON: an entry has no 'keypoints'");
  const Json& points = entry[*key];
  if (points.empty()) return;
  std::vector<double> values = numbers_in(points);
  Index width = points.is_array() && points[0].is_array() ? std::ssize(points[0]) : 3;
  if (width == 2 && entry.contains("keypoint_scores")) {
    const auto scores = numbers_in(entry["keypoint_scores"]);
    if (2 * scores.size() != values.size()) throw Error("'keypoints' and 'keypoint_scores' differ in length");
    for (Index point = std::ssize(scores); point > 0; --point)
      values.insert(values.begin() + 2 * point, scores[point - 1]);
    width = 3;
  }
  people.push_back(person_from(values, width));
}

void add_people(const Json& entries, std::vector<Person>& people) {
  for (const Json& entry : entries) add_person(entry, people);
}

/// From 12, or from "frame_0012.jpg".
Index frame_number(const Json& id) {
  if (id.is_number() && std::abs(id.get<double>()) < 1e15) return id.get<Index>();
  const auto numbered =
      id.is_string() ? last_number_in(Path(id.get<std::string>()).stem().string()) : std::nullopt;
  if (!numbered) throw Error("the picture {} has no frame number", excerpt(id.dump()));
  return numbered->number;
}

People people_in_list(const Json& entries) {
  People people;
  for (const Json& entry : entries) {
    if (entry.contains("instances") || entry.contains("people")) {
      const Index frame = entry.contains("frame_id") ? frame_number(entry["frame_id"]) : std::ssize(people);
      add_people(entry[entry.contains("people") ? "people" : "instances"], people[frame]);
    } else {
      add_person(entry, people[entry.contains("image_id") ? frame_number(entry["image_id"]) : 0]);
    }
  }
  return people;
}

/// COCO's ids may be anything, so its pictures are put in the order of their names.
People people_in_dataset(const Json& images, const Json& annotations) {
  std::multimap<std::string, Json> ids;
  for (const Json& image : images)
    ids.emplace(natural_order(image.value("file_name", image.at("id").dump())), image.at("id"));
  People people;
  std::map<Json, std::vector<Person>*> by_id;
  for (const auto& entry : ids) by_id[entry.second] = &people[std::ssize(people)];
  for (const Json& entry : annotations) {
    const auto found = by_id.find(entry.at("image_id"));
    if (found == by_id.end())
      throw Error("'images' lacks the picture {}", excerpt(entry.at("image_id").dump()));
    add_person(entry, *found->second);
  }
  return people;
}

/// A person as a possible place of the dancer in one frame.
struct Candidate {
  const Person* person;
  Eigen::Vector2f centre;
  float size;         ///< Pixels, across the box around the keypoints.
  double merit;       ///< Of the best path that ends here.
  Index before = -1;  ///< Where that path was in the last frame with anyone in it.
};

std::vector<Candidate> candidates_among(const std::vector<Person>& people) {
  constexpr std::size_t kMostCandidates = 8;
  std::vector<Candidate> candidates;
  for (const Person& person : people) {
    Eigen::AlignedBox2f box;
    float confidence = 0;
    for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
      if (person[3 * keypoint + 2] > 0.1F) box.extend(person.segment<2>(3 * keypoint).transpose());
      confidence += person[3 * keypoint + 2];
    }
    if (box.isEmpty()) continue;
    const float size = 1 + box.diagonal().norm();
    candidates.push_back({&person, box.center(), size, std::log(size * confidence)});
  }
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::merit);
  candidates.resize(std::min(candidates.size(), kMostCandidates));
  return candidates;
}

void extend_best_path(const std::vector<Candidate>& earlier, Candidate& next) {
  // A jump by a body's size is worth it only to someone who is much larger for seconds.
  constexpr double kJumpCost = 100;
  double best = -std::numeric_limits<double>::infinity();
  for (Index index = 0; index < std::ssize(earlier); ++index) {
    const Candidate& last = earlier[index];
    const double jump = (last.centre - next.centre).norm() / std::max(last.size, next.size);
    const double merit = last.merit - kJumpCost * std::clamp(jump - 0.1, 0.0, 1.0);
    if (merit <= best) continue;
    best = merit;
    next.before = index;
  }
  next.merit += best;
}

}  // namespace

Person person_from(std::span<const double> values, Index width) {
  if ((width != 2 && width != 3) || std::ssize(values) % width != 0)
    throw Error("each keypoint must be x and y, with or without a confidence");
  const KeypointOrder order = order_for(std::ssize(values) / width);
  Person person = Person::Zero();
  for (Index keypoint = 0; keypoint < kKeypointCount; ++keypoint) {
    const auto found = values.subspan(width * order[keypoint], width);
    const Eigen::Vector3d point(found[0], found[1], width == 3 ? found[2] : 1);
    const bool is_there = (point.array().abs() < 1e6).all() && point.z() > 0 && !point.head<2>().isZero(0);
    if (is_there)
      person.segment<3>(3 * keypoint) =
          Eigen::Vector3d(point.x(), point.y(), std::min(1.0, point.z())).cast<float>();
  }
  return person;
}

People people_in(const Json& content) {
  if (content.is_array()) return people_in_list(content);
  if (content.contains("instance_info")) return people_in_list(content["instance_info"]);
  if (!content.contains("annotations")) return people_in_list(Json::array({content}));
  return content.contains("images") ? people_in_dataset(content["images"], content["annotations"])
                                    : people_in_list(content["annotations"]);
}

Matrix follow_dancer(const People& people, Index first, Index frames) {
  std::vector<std::pair<Index, std::vector<Candidate>>> layers;
  for (const auto& [frame, present] : people) {
    auto candidates = candidates_among(present);
    if (candidates.empty()) continue;
    for (Candidate& candidate : candidates) {
      if (!layers.empty()) extend_best_path(layers.back().second, candidate);
    }
    layers.emplace_back(frame - first, std::move(candidates));
  }
  Matrix keypoints = Matrix::Zero(frames, Person::SizeAtCompileTime);
  if (layers.empty()) return keypoints;
  const auto& last = layers.back().second;
  Index chosen = std::ranges::max_element(last, {}, &Candidate::merit) - last.begin();
  for (; !layers.empty(); layers.pop_back()) {
    const auto& [row, candidates] = layers.back();
    keypoints.row(row) = *candidates[chosen].person;
    chosen = candidates[chosen].before;
  }
  return keypoints;
}

}  // namespace terpsi::capture
