#pragma once

#include <map>
#include <span>
#include <vector>

#include "core/base/json.hpp"
#include "core/motion/skeleton/keypoints.hpp"

namespace terpsi::capture {

/// One row of Detections::keypoints.
using Person = Eigen::Matrix<float, 1, 3 * kKeypointCount>;

/// Everyone who was found in each frame, under the detector's number for it. Frames may be absent.
using People = std::map<Index, std::vector<Person>>;

/// From x, y and, if `width` is 3, a confidence for each keypoint of a skeleton that is known by their count.
Person person_from(std::span<const double> values, Index width);

/// Throws unless `content` is in one of the detectors' forms. One that tells of a single picture has frame 0.
People people_in(const Json& content);

/// `frames` rows from frame `first` on, with the large person whose place changes least between frames.
Matrix follow_dancer(const People& people, Index first, Index frames);

}  // namespace terpsi::capture
